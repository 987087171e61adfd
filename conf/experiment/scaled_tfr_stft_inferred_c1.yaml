# @package _global_
# scaled_tfr_stft_inferred with the C that SVM libraries default to. The paper gives none.
defaults:
  - override /features: tfr_stft_log
  - override /select: relieff
  - override /balance: none
  - override /model: tfr_svm_fixed

name: scaled_tfr_stft_inferred_c1
about:
  title: "Scaled time-frequency maps: STFT, with C = 1"
  reading: inferred
  baseline: scaled_tfr_stft_inferred
  change: C = 1, not tuned
  leaderboard: false
protocols: [kfold5]
published: {kfold5: 85.40}
model: {estimator: {C: 1.0}}
