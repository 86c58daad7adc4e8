title: A simulated cell harvest
machine: pilot
material: cells
temperature_C: 20
simulated: true
notes: Simulated numbers. The solids are by volume, and the marker is LDH in U/L.
