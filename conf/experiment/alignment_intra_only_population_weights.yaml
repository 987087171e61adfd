# @package _global_
# Intra-DTW alone, weighted as in robust, with the linear SVM that all such rows share.
defaults:
  - override /features: intra
  - override /balance: population_weights
  - override /model: linear_svm

name: alignment_intra_only_population_weights
about:
  title: Intra-DTW alone, weighted by population
  reading: ours
  baseline: alignment_intra_only
  change: Classes weighted alike inside each population
  leaderboard: true
protocols: [lopo, adapt0, adapt10, adapt40]
