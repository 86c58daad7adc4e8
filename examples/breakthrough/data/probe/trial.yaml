title: Turbidity until the bowl is full
notes: >-
  Simulated. The true yields are 0.95 and 0.90. The sediment space holds 1.5 L,
  so it is full after 947 and 500 s.
simulated: true
machine: pilot
material: yeast
speed_rpm: 9350
discs: 40
temperature_C: 20
