title: Skimming warm milk at four flows
simulated: true
notes: Simulated from k 0.9 and n 2.3, with some scatter. The yield is the share of the fat that leaves in the cream.
machine: separator
material: milk-fat
speed_rpm: 8000
discs: 20
temperature_C: 50
feed_median_um: 3.5
