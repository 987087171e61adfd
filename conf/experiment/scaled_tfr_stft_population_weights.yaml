# @package _global_
# The features of scaled_tfr_stft, weighted as in robust, with the linear SVM that all such rows share.
defaults:
  - override /features: tfr_stft
  - override /select: relieff
  - override /balance: population_weights
  - override /model: linear_svm

name: scaled_tfr_stft_population_weights
about:
  title: Scaled STFT, weighted by population
  reading: ours
  baseline: scaled_tfr_stft
  change: Classes weighted alike inside each population, and a linear SVM
  leaderboard: false
protocols: [lopo]
