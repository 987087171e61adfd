# @package _global_
# González Ortiz, Phoo and Wiens, Computing in Cardiology 43 (2016), Table 1, row 4.
defaults:
  - override /features: mfcc_intra
  - override /balance: class_weights
  - override /model: linear_svm

name: alignment_mfcc_intra
about:
  title: "Temporal alignment: MFCC and intra-DTW"
  reading: printed
  leaderboard: true
protocols: [balanced, balanced_except_af, balanced_except_f, grouped, lopo]
published: {balanced: 85.18, balanced_except_af: 78.97, balanced_except_f: 84.89, lopo: 68.37}
