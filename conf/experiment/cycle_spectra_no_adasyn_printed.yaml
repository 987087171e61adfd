# @package _global_
# cycle_spectra_printed without ADASYN, the paper's own ablation.
defaults:
  - override /features: cycle_spectra_printed
  - override /select: t_test
  - override /balance: none
  - override /model: mlp
  - override /unsure: zero_cluster

name: cycle_spectra_no_adasyn_printed
about:
  title: Cycle spectra, of raw amplitudes, without ADASYN
  reading: printed
  baseline: cycle_spectra_printed
  change: No ADASYN
  leaderboard: false
protocols: [holdout304]
