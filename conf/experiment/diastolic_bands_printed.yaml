# @package _global_
# Bouril, Aleinikava and Mirsky, Computing in Cardiology 43 (2016), as printed.
defaults:
  - override /features: diastolic_printed
  - override /scale: standard
  - override /balance: clean_equal
  - override /model: heuristic_svm
  - override /unsure: learned_gate

name: diastolic_bands_printed
about:
  title: Diastolic bands
  reading: printed
  leaderboard: true
protocols: [balanced_except_af, balanced, grouped, lopo]
