# @package _global_
# diastolic_bands_printed, with logarithms scaled to [0, 1].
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
  change: "Logarithms, scaled to [0, 1]"
  leaderboard: false
protocols: [balanced]
