# @package _global_
# The features of robust, weighted as in robust, with the linear SVM that all such rows share.
defaults:
  - override /features: robust
  - override /balance: population_weights
  - override /model: linear_svm

name: robust_features_population_weights
about:
  title: Within-recording contrasts in a linear SVM, weighted by population
  reading: ours
  baseline: robust
  change: One linear SVM, with no copies or gate
  leaderboard: false
protocols: [lopo]
