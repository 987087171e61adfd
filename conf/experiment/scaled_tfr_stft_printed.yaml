# @package _global_
# The scaled-TFR paper's Table 1, as printed.
defaults:
  - override /features: tfr_stft_printed
  - override /select: relieff
  - override /balance: none
  - override /model: tfr_svm_fixed

name: scaled_tfr_stft_printed
about:
  title: "Scaled time-frequency maps: STFT, unscaled"
  reading: printed
  leaderboard: false
protocols: [kfold5, balanced, grouped, lopo]
repeats: {balanced: 5}
published: {kfold5: 85.40}
