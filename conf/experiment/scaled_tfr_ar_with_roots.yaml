# @package _global_
# scaled_tfr_ar_printed with the root of the power.
defaults:
  - override /features: tfr_ar_printed
  - override /select: relieff
  - override /balance: none
  - override /model: tfr_svm_fixed

name: scaled_tfr_ar_with_roots
protocols: [kfold5]
features: {name: tfr_ar_roots, columns: ["tfr_ar/roots_t36f32_*"]}
