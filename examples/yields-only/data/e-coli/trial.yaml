title: E. coli in a pilot disc stack
notes: >-
  The yields at four values of q are from Higgins and others, Table 1 of PubMed Central article PMC7161863.
  The Σ, speed and temperature are assumed, and each flow is the published q times that Σ.
machine: pilot
material: e-coli
speed_rpm: 8000
temperature_C: 20
