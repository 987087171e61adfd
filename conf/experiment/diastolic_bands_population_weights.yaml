# @package _global_
# The features of diastolic_bands, weighted as in robust, with the linear SVM that all such rows share.
defaults:
  - override /features: diastolic_seven
  - override /balance: population_weights
  - override /model: linear_svm

name: diastolic_bands_population_weights
protocols: [lopo]
