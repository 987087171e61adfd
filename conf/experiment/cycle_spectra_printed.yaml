# @package _global_
# The cycle-spectra paper, as printed.
defaults:
  - override /features: cycle_spectra_printed
  - override /select: t_test
  - override /balance: adasyn
  - override /model: mlp
  - override /unsure: zero_cluster

name: cycle_spectra_printed
about:
  title: Cycle spectra, of raw amplitudes
  reading: printed
  leaderboard: false
protocols: [holdout304]
repeats: {balanced: 5}
published: {holdout304: 85.7}
