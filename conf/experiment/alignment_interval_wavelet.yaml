# @package _global_
# González Ortiz, Phoo and Wiens, Computing in Cardiology 43 (2016), Table 1, row 1.
defaults:
  - override /features: interval_wavelet
  - override /balance: class_weights
  - override /model: linear_svm

name: alignment_interval_wavelet
about:
  title: "Temporal alignment: intervals and wavelets"
  reading: printed
  leaderboard: false
protocols: [balanced, balanced_except_af, balanced_except_f, lopo]
published: {balanced: 74.22, balanced_except_af: 73.19, balanced_except_f: 76.41, lopo: 58.27}
