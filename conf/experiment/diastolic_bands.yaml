# @package _global_
# Bouril, Aleinikava and Mirsky, Computing in Cardiology 43 (2016), with the paper's seven features.
defaults:
  - override /features: diastolic_seven
  - override /balance: clean_equal
  - override /model: heuristic_svm
  - override /unsure: quality_gate

name: diastolic_bands
protocols: [balanced, grouped, lopo]
