# @package _global_
# scaled_tfr_choi_williams_printed, scaled to the unit range, with the root of the power.
defaults:
  - override /features: tfr_choi_williams_printed
  - override /select: relieff
  - override /balance: none
  - override /model: tfr_svm_fixed

name: scaled_tfr_choi_williams_with_roots
about:
  title: "Scaled time-frequency maps: Choi-Williams, as roots"
  reading: ours
  baseline: scaled_tfr_choi_williams_printed
  change: The root of the power, scaled to the unit range, and C = 100
  leaderboard: false
protocols: [kfold5]
features: {name: tfr_choi_williams_roots, columns: ["tfr_choi_williams/roots_t16f16_*"]}
