# gecnn train --multirun hydra/launcher=slurm hydra.launcher.partition=NAME ...
# Takes hydra-submitit-launcher, and a working folder that the nodes share.
defaults:
  - submitit_slurm

name: gecnn
submitit_folder: slurm-logs/%j
timeout_min: 720
cpus_per_task: 4
mem_gb: 16
array_parallelism: 32
max_num_timeout: 5  # a job that runs out of time is queued again, and resumes
