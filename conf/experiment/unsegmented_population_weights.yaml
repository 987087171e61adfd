# @package _global_
# The features of unsegmented_ensemble, weighted as in robust, with the linear SVM that all such rows share.
defaults:
  - override /features: unsegmented_printed
  - override /balance: population_weights
  - override /model: linear_svm

name: unsegmented_population_weights
protocols: [lopo]
