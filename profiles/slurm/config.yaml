# centrilab run CAMPAIGN -- --profile slurm
# Needs snakemake-executor-plugin-slurm, and a file system that the nodes share.
# To change it, give --profile the path of a folder that holds your copy.
executor: slurm
jobs: 20
latency-wait: 60
# Starting a job costs more than a trial does, so each takes up to 25 trials, two at a time.
group-components:
  - measure=25
  - interpret=25
cores: 2
# default-resources:
#   slurm_account: my-account
#   slurm_partition: my-partition
