# @package _global_
# scaled_tfr_stft_printed with C tuned inside each fold.
defaults:
  - override /features: tfr_stft_printed
  - override /select: relieff
  - override /balance: none
  - override /model: tfr_svm

name: scaled_tfr_stft_with_tuning
protocols: [kfold5]
