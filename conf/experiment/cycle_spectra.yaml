# @package _global_
# The cycle-spectra paper (contact author Hung-Wen Chiu), Computing in Cardiology 43 (2016), with our additions.
defaults:
  - override /features: cycle_spectra
  - override /select: t_test
  - override /balance: adasyn
  - override /model: mlp
  - override /unsure: two_means

name: cycle_spectra
about:
  title: Cycle spectra, with our additions
  reading: ours
  baseline: cycle_spectra_standardised
  change: Long cycles kept, in place of zeros, and a logarithm
  leaderboard: false
protocols: [holdout304]
repeats: {balanced: 5}
published: {holdout304: 85.7}
