# @package _global_
# scaled_tfr_stft_printed with each recording at unit RMS.
defaults:
  - override /features: tfr_stft_printed
  - override /select: relieff
  - override /balance: none
  - override /model: tfr_svm_fixed

name: scaled_tfr_stft_with_unit_rms
protocols: [kfold5]
features: {name: tfr_stft_unit_rms, columns: ["tfr_stft/unit_rms_t28f28_*"]}
