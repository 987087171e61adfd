# @package _global_
# unsegmented_ensemble_printed, with the larger class thinned in place of the bootstrap.
defaults:
  - override /features: unsegmented_literal
  - override /balance: none
  - override /model: committee

name: unsegmented_ensemble_undersampled
protocols: [kfold10]
model: {estimator: {undersample: true, step_tolerance: 0.01}}
