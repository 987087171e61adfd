# @package _global_
# González Ortiz, Phoo and Wiens, Computing in Cardiology 43 (2016), Table 1, row 2.
defaults:
  - override /features: interval_mfcc
  - override /balance: class_weights
  - override /model: linear_svm

name: alignment_interval_mfcc
about:
  title: "Temporal alignment: intervals and MFCC"
  reading: printed
  leaderboard: false
protocols: [balanced, balanced_except_af, balanced_except_f, lopo]
published: {balanced: 77.68, balanced_except_af: 74.77, balanced_except_f: 79.66, lopo: 60.90}
