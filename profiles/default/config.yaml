# Snakemake reads this for both `snakemake` and `centrilab run`.
force-use-threads: true # a job is a thread that hands its call to a warm worker
scheduler: greedy
nolock: true # centrilab's own lock ends with its process, so a crash needs no unlocking
rerun-incomplete: true
max-checksum-file-size: 0 # centrilab keeps the checksums of its own files
