# @package _global_
# The scaled-TFR paper's Table 1, as printed.
defaults:
  - override /features: tfr_choi_williams_printed
  - override /scale: none
  - override /select: relieff
  - override /balance: none
  - override /model: tfr_svm

name: scaled_tfr_choi_williams_printed
about:
  title: "Scaled time-frequency maps: Choi-Williams, unscaled"
  reading: printed
  leaderboard: false
protocols: [kfold5]
published: {kfold5: 75.19}
