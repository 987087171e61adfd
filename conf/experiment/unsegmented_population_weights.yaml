# @package _global_
# The features of unsegmented_ensemble, weighted as in robust, with the linear SVM that all such rows share.
defaults:
  - override /features: unsegmented_hybrid
  - override /balance: population_weights
  - override /model: linear_svm

name: unsegmented_population_weights
about:
  title: Unsegmented features, weighted by population
  reading: ours
  baseline: unsegmented_ensemble
  change: Classes weighted alike inside each population, and a linear SVM
  leaderboard: false
protocols: [lopo]
