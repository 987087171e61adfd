# @package _global_
# scaled_tfr_stft_printed, scaled to the unit range, with C tuned inside each fold.
defaults:
  - override /features: tfr_stft_printed
  - override /select: relieff
  - override /balance: none
  - override /model: tfr_svm

name: scaled_tfr_stft_with_tuning
about:
  title: "Scaled time-frequency maps: STFT, with min-max scaling"
  reading: ours
  baseline: scaled_tfr_stft_printed
  change: Scaled to the unit range
  leaderboard: false
protocols: [kfold5]
