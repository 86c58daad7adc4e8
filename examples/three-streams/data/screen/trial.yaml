title: A 10-mesh screen
notes: >-
  Sieve analyses from McCabe, Smith and Harriott, Unit Operations of Chemical Engineering, Example 30.1,
  as transcribed in FOSSEE/Scilab-TBC-Uploads. The book was not opened.
machine: screen
material: quartz
