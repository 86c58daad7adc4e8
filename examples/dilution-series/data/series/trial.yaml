title: Where optical density stops being linear
notes: >-
  Simulated. The feed's true OD is 4, and readings bend above 0.5. The true yields are 0.95 and 0.80.
simulated: true
machine: pilot
material: yeast
speed_rpm: 9350
discs: 40
temperature_C: 20
