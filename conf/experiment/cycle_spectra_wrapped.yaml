# @package _global_
# cycle_spectra_standardised with long cycles kept, which is cycle_spectra without the logarithm.
defaults:
  - override /features: cycle_spectra_wrapped
  - override /select: t_test
  - override /balance: adasyn
  - override /model: mlp
  - override /unsure: two_means

name: cycle_spectra_wrapped
about:
  title: Cycle spectra, with long cycles kept
  reading: ours
  baseline: cycle_spectra_standardised
  change: Long cycles kept, in place of zeros
  leaderboard: false
protocols: [holdout304]
