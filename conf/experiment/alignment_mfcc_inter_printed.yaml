# @package _global_
# González Ortiz, Phoo and Wiens, Computing in Cardiology 43 (2016), Table 1, row 3, as printed.
defaults:
  - override /features: mfcc_inter_printed
  - override /balance: class_weights
  - override /model: linear_svm

name: alignment_mfcc_inter_printed
about:
  title: "Temporal alignment: MFCC and inter-DTW"
  reading: printed
  leaderboard: false
protocols: [balanced, balanced_except_af, balanced_except_f, lopo]
published: {balanced: 85.73, balanced_except_af: 78.05, balanced_except_f: 79.72, lopo: 66.03}
