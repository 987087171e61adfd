# @package _global_
# The seven features of Bouril et al. 2016 as logarithms, from forward-only filters, behind a fixed gate.
defaults:
  - override /features: diastolic_seven
  - override /balance: clean_equal
  - override /model: heuristic_svm
  - override /unsure: quality_gate

name: diastolic_bands
protocols: [balanced, grouped, lopo]
