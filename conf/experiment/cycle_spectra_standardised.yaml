# @package _global_
# cycle_spectra_printed with each recording standardised.
defaults:
  - override /features: cycle_spectra_standardised
  - override /select: t_test
  - override /balance: adasyn
  - override /model: mlp
  - override /unsure: zero_cluster

name: cycle_spectra_standardised
protocols: [holdout304]
