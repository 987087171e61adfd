# @package _global_
# unsegmented_ensemble_printed, with the larger class thinned in place of the bootstrap.
defaults:
  - override /features: unsegmented_paper
  - override /balance: none
  - override /model: committee

name: unsegmented_ensemble_undersampled
about:
  title: Unsegmented ensemble, undersampled
  reading: printed
  baseline: unsegmented_ensemble_printed
  change: Undersampling in place of the bootstrap
  leaderboard: false
protocols: [kfold10]
model: {estimator: {undersample: true, step_tolerance: 0.01}}
