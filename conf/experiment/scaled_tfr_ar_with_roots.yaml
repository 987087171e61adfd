# @package _global_
# scaled_tfr_ar_printed, scaled to the unit range, with the root of the power.
defaults:
  - override /features: tfr_ar_printed
  - override /select: relieff
  - override /balance: none
  - override /model: tfr_svm_fixed

name: scaled_tfr_ar_with_roots
about:
  title: "Scaled time-frequency maps: autoregressive spectrum, as roots"
  reading: ours
  baseline: scaled_tfr_ar_printed
  change: The root of the power, scaled to the unit range, and C = 100
  leaderboard: false
protocols: [kfold5]
features: {name: tfr_ar_roots, columns: ["tfr_ar/roots_t36f32_*"]}
