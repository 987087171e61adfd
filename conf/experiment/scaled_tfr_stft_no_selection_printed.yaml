# @package _global_
# scaled_tfr_stft_printed without ReliefF: the paper's best point in its Figure 2.
defaults:
  - override /features: tfr_stft_printed
  - override /scale: none
  - override /balance: none
  - override /model: tfr_svm

name: scaled_tfr_stft_no_selection_printed
about:
  title: "Scaled time-frequency maps: STFT, unscaled, without selection"
  reading: printed
  baseline: scaled_tfr_stft_printed
  change: No ReliefF
  leaderboard: false
protocols: [kfold5]
published: {kfold5: 84.31}
