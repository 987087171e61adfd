# @package _global_
# diastolic_bands_selected, trained on the whole fold.
defaults:
  - override /features: diastolic_pool
  - override /select: forward7
  - override /balance: none
  - override /model: heuristic_svm
  - override /unsure: quality_gate

name: diastolic_bands_selected_unbalanced
about:
  title: Diastolic bands, selected in each fold, unbalanced
  reading: ours
  baseline: diastolic_bands_selected
  change: Trained on the whole fold, not on a balanced part
  leaderboard: false
protocols: [balanced, grouped, lopo]
