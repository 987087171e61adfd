# The settings of `python -m stages.evaluate`. docs/sweeps.md explains them.
defaults:
  - params
  - _self_
  - features: mfcc_intra
  - augment: none
  - scale: minmax
  - select: none
  - balance: class_weights
  - model: linear_svm
  - unsure: none
  - experiment: null
  - cluster: null
  - override hydra/job_logging: none

name: null                        # set by an experiment
protocol: null                    # one protocol, or null for all of `protocols`
protocols: [balanced]
train: null                       # under protocol=transfer: the corpora that train, joined by +
test: null                        # and those that test; null for each in turn
repeats: {}                       # per protocol, how many of its repeats to run; all by default
about: {}                         # for the report: title, reading, baseline, change, leaderboard
published: {}                     # per protocol, the paper's score
seed: 0
seeds: {}                         # per protocol, under how many seeds to fit each fold; one by default
output: null                      # a folder for the runs, in place of data/runs
sweep: ${oc.env:PCGBENCH_SWEEP,null}
mlflow_experiment: pcgbench

hydra:
  searchpath: [file://.]
  output_subdir: null
  job: {chdir: false}
  run: {dir: data/hydra}
  sweep:
    dir: data/hydra/${now:%Y-%m-%d_%H-%M-%S}
  callbacks:
    sweep: {_target_: pcgbench.tracking.sweeps.SweepCallback}
