# @package _global_
# The scaled-TFR paper's Table 1, with the logarithm that its pattern of scores points to.
defaults:
  - override /features: tfr_ar_log
  - override /select: relieff
  - override /balance: none
  - override /model: tfr_svm

name: scaled_tfr_ar_inferred
about:
  title: "Scaled time-frequency maps: autoregressive spectrum"
  reading: inferred
  baseline: scaled_tfr_ar_printed
  change: A logarithm, scaled to the unit range
  leaderboard: false
protocols: [kfold5]
published: {kfold5: 82.28}
