# @package _global_
# One Slurm job per run. Needs the `slurm` extra and, on several nodes, MLFLOW_TRACKING_URI.
defaults:
  - override /hydra/launcher: submitit_slurm

hydra:
  launcher:
    timeout_min: 60
    cpus_per_task: 1
    mem_gb: 2
    setup:
      - export PCGBENCH_JOBS=${hydra.launcher.cpus_per_task}
