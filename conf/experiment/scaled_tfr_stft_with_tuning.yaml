# @package _global_
# scaled_tfr_stft_printed, scaled to [0, 1], with C tuned inside each fold.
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
  change: "Scaled to [0, 1]"
  leaderboard: false
protocols: [kfold5]
