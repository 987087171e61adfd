# @package _global_
# The cycle-spectra paper (contact author Hung-Wen Chiu), Computing in Cardiology 43 (2016), with our additions.
defaults:
  - override /features: cycle_spectra
  - override /select: t_test
  - override /balance: adasyn
  - override /model: mlp
  - override /unsure: two_means

name: cycle_spectra
protocols: [holdout304, balanced, grouped, lopo]
repeats: {balanced: 5}
published: {holdout304: 85.7}
