# @package _global_
# The seven features of Bouril et al. 2016 as logarithms, from forward-only filters, behind a fixed gate.
defaults:
  - override /features: diastolic_seven
  - override /balance: clean_equal
  - override /model: heuristic_svm
  - override /unsure: quality_gate

name: diastolic_bands
about:
  title: Diastolic bands, with our additions
  reading: ours
  baseline: diastolic_bands_printed
  change: Logarithms, forward-only filters and a fixed gate
  leaderboard: false
protocols: [balanced, grouped, lopo]
