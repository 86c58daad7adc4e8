title: Cell harvest with two feed zones
notes: Invented numbers. The solids are by volume, and the marker is LDH in U/L.
simulated: true
machine: pilot
material: cells
speed_rpm: 8000
temperature_C: 20
