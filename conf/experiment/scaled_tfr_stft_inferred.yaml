# @package _global_
# The scaled-TFR paper's Table 1, with the logarithm that its pattern of scores points to.
defaults:
  - override /features: tfr_stft_log
  - override /select: relieff
  - override /balance: none
  - override /model: tfr_svm

name: scaled_tfr_stft_inferred
about:
  title: "Scaled time-frequency maps: STFT"
  reading: inferred
  baseline: scaled_tfr_stft_printed
  change: A logarithm, scaled to the unit range
  leaderboard: true
protocols: [kfold5, balanced, grouped, lopo]
repeats: {balanced: 5}
published: {kfold5: 85.40}
