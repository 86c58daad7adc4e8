title: Simulated trial latex-1
machine: rig
material: pvac
speed_rpm: 9350
discs: 7
temperature_C: 20
simulated: true
