title: The same spin in four rotors
simulated: true
notes: >-
  30 min at 10,000 g at each rotor's mean radius. The rotors and the liquid are those of
  Livshits and others, Scientific Reports 5, 17319, as transcribed in joadwe/ev-centrifugation-model.
  They calculate complete capture from 321, 230, 210 and 128 nm.
  The yields and grade efficiencies are simulated, from the share that each rotor pellets.
material: vesicles
spin_time_s: 1800
temperature_C: 4
feed_median_um: 0.1
