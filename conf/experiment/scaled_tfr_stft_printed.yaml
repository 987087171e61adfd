# @package _global_
# The scaled-TFR paper's Table 1, as printed.
defaults:
  - override /features: tfr_stft_printed
  - override /scale: none
  - override /select: relieff
  - override /balance: none
  - override /model: tfr_svm

name: scaled_tfr_stft_printed
about:
  title: "Scaled time-frequency maps: STFT, unscaled"
  reading: printed
  leaderboard: false
protocols: [kfold5]
repeats: {balanced: 5}
published: {kfold5: 85.40}
