# @package _global_
# The features of alignment_mfcc_intra_inter, weighted as in robust, with the linear SVM that all such rows share.
defaults:
  - override /features: mfcc_intra_inter
  - override /balance: population_weights
  - override /model: linear_svm

name: alignment_mfcc_intra_inter_population_weights
about:
  title: MFCC and both DTWs, weighted by population
  reading: ours
  baseline: alignment_mfcc_intra_inter
  change: Classes weighted alike inside each population
  leaderboard: false
protocols: [lopo]
