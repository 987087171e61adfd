# @package _global_
# diastolic_bands, trained on the whole fold.
defaults:
  - override /features: diastolic_seven
  - override /balance: none
  - override /model: heuristic_svm
  - override /unsure: quality_gate

name: diastolic_bands_unbalanced
about:
  title: Diastolic bands, unbalanced
  reading: ours
  baseline: diastolic_bands
  change: Trained on the whole fold, not on a balanced part
  leaderboard: false
protocols: [grouped]
