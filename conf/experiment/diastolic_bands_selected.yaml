# @package _global_
# diastolic_bands, with seven of the 74 features selected inside each fold.
defaults:
  - override /features: diastolic_pool
  - override /select: forward7
  - override /balance: clean_equal
  - override /model: heuristic_svm
  - override /unsure: quality_gate

name: diastolic_bands_selected
about:
  title: Diastolic bands, selected in each fold
  reading: ours
  baseline: diastolic_bands
  change: Seven of the 74 features selected inside each fold
  leaderboard: false
protocols: [grouped]
