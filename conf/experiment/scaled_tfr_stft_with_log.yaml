# @package _global_
# scaled_tfr_stft_printed with a logarithm before the scaling.
defaults:
  - override /features: tfr_stft_printed
  - override /select: relieff
  - override /balance: none
  - override /model: tfr_svm_fixed

name: scaled_tfr_stft_with_log
protocols: [kfold5]
features: {name: tfr_stft_log, columns: ["tfr_stft/log_t28f28_*"]}
