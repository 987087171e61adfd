# @package _global_
# The features of diastolic_bands, weighted as in robust, with the linear SVM that all such rows share.
defaults:
  - override /features: diastolic_seven
  - override /balance: population_weights
  - override /model: linear_svm

name: diastolic_bands_population_weights
about:
  title: Diastolic bands, weighted by population
  reading: ours
  baseline: diastolic_bands
  change: Classes weighted alike inside each population, and a linear SVM
  leaderboard: false
protocols: [lopo]
