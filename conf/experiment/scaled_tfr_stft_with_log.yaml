# @package _global_
# scaled_tfr_stft_printed, scaled to the unit range, with a logarithm before the scaling.
defaults:
  - override /features: tfr_stft_printed
  - override /select: relieff
  - override /balance: none
  - override /model: tfr_svm_fixed

name: scaled_tfr_stft_with_log
about:
  title: "Scaled time-frequency maps: STFT, with a logarithm"
  reading: ours
  baseline: scaled_tfr_stft_printed
  change: A logarithm, scaled to the unit range, and C = 100
  leaderboard: false
protocols: [kfold5]
features: {name: tfr_stft_log, columns: ["tfr_stft/log_t28f28_*"]}
