# @package _global_
# The cycle-spectra paper, as printed.
defaults:
  - override /features: cycle_spectra_printed
  - override /select: t_test
  - override /balance: adasyn
  - override /model: mlp
  - override /unsure: zero_cluster

name: cycle_spectra_printed
protocols: [holdout304, balanced, grouped, lopo]
repeats: {balanced: 5}
published: {holdout304: 85.7}
