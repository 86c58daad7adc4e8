title: Simulated trial precipitate
machine: rig
material: soya
speed_rpm: 9350
discs: 7
temperature_C: 20
simulated: true
