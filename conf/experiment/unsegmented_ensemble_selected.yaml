# @package _global_
# unsegmented_ensemble_printed, with the 18 features and the vote thresholds chosen inside each fold.
defaults:
  - override /features: unsegmented_literal_pool
  - override /select: forward18
  - override /balance: none
  - override /model: committee

name: unsegmented_ensemble_selected
about:
  title: Unsegmented ensemble, selected in each fold
  reading: ours
  baseline: unsegmented_ensemble_printed
  change: 18 of 40 features and the vote thresholds chosen inside each fold
  leaderboard: false
protocols: [kfold10]
model: {estimator: {learn_votes: true, step_tolerance: 0.01}}
