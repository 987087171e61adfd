# @package _global_
# unsegmented_ensemble_printed, with the 18 features and the vote thresholds chosen inside each fold.
defaults:
  - override /features: unsegmented_literal_pool
  - override /select: forward18
  - override /balance: none
  - override /model: committee

name: unsegmented_ensemble_selected
protocols: [kfold10]
model: {estimator: {learn_votes: true, step_tolerance: 0.01}}
