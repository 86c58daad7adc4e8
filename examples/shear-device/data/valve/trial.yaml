title: A precipitate through a needle valve
notes: >
  Simulated. The feed is log-normal with a median of 12 µm and a gsd of 1.5. The valve leaves a median of
  8 µm × (pressure drop in bar)^−0.3, or the feed's if that is smaller, with 2 % scatter.
simulated: true
machine: valve
material: precipitate
