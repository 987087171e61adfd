# @package _global_
# cycle_spectra_standardised without ADASYN, the paper's own ablation.
defaults:
  - override /features: cycle_spectra_standardised
  - override /select: t_test
  - override /balance: none
  - override /model: mlp
  - override /unsure: zero_cluster

name: cycle_spectra_no_adasyn_inferred
about:
  title: Cycle spectra, without ADASYN
  reading: inferred
  baseline: cycle_spectra_standardised
  change: No ADASYN
  leaderboard: false
protocols: [holdout304]
