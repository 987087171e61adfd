# @package _global_
# cycle_spectra without ADASYN, the paper's own ablation.
defaults:
  - override /features: cycle_spectra
  - override /select: t_test
  - override /balance: none
  - override /model: mlp
  - override /unsure: two_means

name: cycle_spectra_no_adasyn
about:
  title: Cycle spectra, with our additions, without ADASYN
  reading: ours
  baseline: cycle_spectra
  change: No ADASYN
  leaderboard: false
protocols: [holdout304]
