# @package _global_
# The features of cycle_spectra, weighted as in robust, with the linear SVM that all such rows share.
defaults:
  - override /features: cycle_spectra
  - override /select: t_test
  - override /balance: population_weights
  - override /model: linear_svm

name: cycle_spectra_population_weights
protocols: [lopo]
