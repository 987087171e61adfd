# @package _global_
# unsegmented_ensemble_coded on the paper's 3,454 rows. Fewer networks, for time, each trained longer.
defaults:
  - override /features: unsegmented_coded
  - override /balance: none
  - override /model: committee

name: unsegmented_ensemble_replica
about:
  title: Unsegmented ensemble, with the validation copies
  reading: replica
  baseline: unsegmented_ensemble_coded
  change: The validation copies left in, and longer training
  leaderboard: false
protocols: [twins_across, twins_together]
published: {twins_across: 91.50}
model: {estimator: {networks: 5, epochs: 45, step_tolerance: 0.01}}
