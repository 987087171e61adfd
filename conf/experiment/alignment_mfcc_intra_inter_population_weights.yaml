# @package _global_
# The features of alignment_mfcc_intra_inter, weighted as in robust, with the linear SVM that all such rows share.
defaults:
  - override /features: mfcc_intra_inter
  - override /balance: population_weights
  - override /model: linear_svm

name: alignment_mfcc_intra_inter_population_weights
protocols: [lopo]
