# @package _global_
# cycle_spectra_standardised with long cycles kept, which is cycle_spectra without the logarithm.
defaults:
  - override /features: cycle_spectra_wrapped
  - override /select: t_test
  - override /balance: adasyn
  - override /model: mlp
  - override /unsure: two_means

name: cycle_spectra_wrapped
protocols: [holdout304]
