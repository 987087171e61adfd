# @package _global_
# cycle_spectra without ADASYN, the paper's own ablation.
defaults:
  - override /features: cycle_spectra
  - override /select: t_test
  - override /balance: none
  - override /model: mlp
  - override /unsure: two_means

name: cycle_spectra_no_adasyn
protocols: [holdout304]
