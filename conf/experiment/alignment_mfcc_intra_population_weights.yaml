# @package _global_
# The features of alignment_mfcc_intra, weighted as in robust, with the linear SVM that all such rows share.
defaults:
  - override /features: mfcc_intra
  - override /balance: population_weights
  - override /model: linear_svm

name: alignment_mfcc_intra_population_weights
about:
  title: MFCC and intra-DTW, weighted by population
  reading: ours
  baseline: alignment_mfcc_intra
  change: Classes weighted alike inside each population
  leaderboard: false
protocols: [lopo, adapt0, adapt10, adapt40]
