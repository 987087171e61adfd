# @package _global_
# The features of cycle_spectra, weighted as in robust, with the linear SVM that all such rows share.
defaults:
  - override /features: cycle_spectra
  - override /select: t_test
  - override /balance: population_weights
  - override /model: linear_svm

name: cycle_spectra_population_weights
about:
  title: Cycle spectra, weighted by population
  reading: ours
  baseline: cycle_spectra
  change: Classes weighted alike inside each population, and a linear SVM
  leaderboard: false
protocols: [lopo]
