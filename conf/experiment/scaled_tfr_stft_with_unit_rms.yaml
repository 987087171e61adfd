# @package _global_
# scaled_tfr_stft_printed, scaled to the unit range, with each recording at unit RMS.
defaults:
  - override /features: tfr_stft_printed
  - override /select: relieff
  - override /balance: none
  - override /model: tfr_svm_fixed

name: scaled_tfr_stft_with_unit_rms
about:
  title: "Scaled time-frequency maps: STFT, with unit RMS"
  reading: ours
  baseline: scaled_tfr_stft_printed
  change: Each recording at unit RMS, scaled to the unit range, and C = 100
  leaderboard: false
protocols: [kfold5]
features: {name: tfr_stft_unit_rms, columns: ["tfr_stft/unit_rms_t28f28_*"]}
