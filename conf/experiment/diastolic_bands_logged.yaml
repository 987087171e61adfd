# @package _global_
# diastolic_bands_printed, with logarithms scaled to the unit range.
defaults:
  - override /features: diastolic_logged
  - override /balance: clean_equal
  - override /model: heuristic_svm
  - override /unsure: learned_gate

name: diastolic_bands_logged
about:
  title: Diastolic bands, as logarithms
  reading: ours
  baseline: diastolic_bands_printed
  change: Logarithms, scaled to the unit range
  leaderboard: false
protocols: [balanced]
