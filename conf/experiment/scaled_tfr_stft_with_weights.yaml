# @package _global_
# scaled_tfr_stft_printed, scaled to the unit range, with classes of equal weight.
defaults:
  - override /features: tfr_stft_printed
  - override /select: relieff
  - override /balance: equal_classes
  - override /model: tfr_svm_fixed

name: scaled_tfr_stft_with_weights
about:
  title: "Scaled time-frequency maps: STFT, with class weights"
  reading: ours
  baseline: scaled_tfr_stft_printed
  change: Scaled to the unit range, classes of equal weight, and C = 100
  leaderboard: false
protocols: [kfold5]
