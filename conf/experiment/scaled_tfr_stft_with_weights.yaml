# @package _global_
# scaled_tfr_stft_printed with classes of equal weight.
defaults:
  - override /features: tfr_stft_printed
  - override /select: relieff
  - override /balance: equal_classes
  - override /model: tfr_svm_fixed

name: scaled_tfr_stft_with_weights
protocols: [kfold5]
