# @package _global_
# The scaled-TFR paper's Table 1, as printed.
defaults:
  - override /features: tfr_stockwell_printed
  - override /scale: none
  - override /select: relieff
  - override /balance: none
  - override /model: tfr_svm

name: scaled_tfr_stockwell_printed
about:
  title: "Scaled time-frequency maps: S-transform, unscaled"
  reading: printed
  leaderboard: false
protocols: [kfold5]
published: {kfold5: 83.90}
