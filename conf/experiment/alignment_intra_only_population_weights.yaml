# @package _global_
# Intra-DTW alone, weighted as in robust, with the linear SVM that all such rows share.
defaults:
  - override /features: intra
  - override /balance: population_weights
  - override /model: linear_svm

name: alignment_intra_only_population_weights
protocols: [lopo]
