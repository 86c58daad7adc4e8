# Snakemake reads this for both `snakemake` and `centrilab run`.
force-use-threads: true # a job is a thread that hands its call to a warm worker
scheduler: greedy
# centrilab keeps its own lock and fingerprints, and writes whole files, so a crash needs no clean-up.
nolock: true
ignore-incomplete: true
drop-metadata: true
rerun-triggers: mtime
