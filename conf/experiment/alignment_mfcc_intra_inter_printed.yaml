# @package _global_
# González Ortiz, Phoo and Wiens, Computing in Cardiology 43 (2016), Table 1, row 5, as printed.
defaults:
  - override /features: mfcc_intra_inter_printed
  - override /balance: class_weights
  - override /model: linear_svm

name: alignment_mfcc_intra_inter_printed
about:
  title: "Temporal alignment: MFCC, intra- and inter-DTW"
  reading: printed
  leaderboard: false
protocols: [balanced, balanced_except_af, balanced_except_f, lopo]
published: {balanced: 85.63, balanced_except_af: 79.98, balanced_except_f: 84.42, lopo: 66.95}
