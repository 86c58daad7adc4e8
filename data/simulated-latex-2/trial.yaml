title: Simulated trial latex-2
machine: rig
material: pvac
speed_rpm: 9350
discs: 14
temperature_C: 20
simulated: true
