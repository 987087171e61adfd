# @package _global_
# González Ortiz, Phoo and Wiens 2016, Table 1, row 3, with each template standardised by itself.
defaults:
  - override /features: mfcc_inter
  - override /balance: class_weights
  - override /model: linear_svm

name: alignment_mfcc_inter
about:
  title: "Temporal alignment: MFCC and inter-DTW, our templates"
  reading: ours
  baseline: alignment_mfcc_inter_printed
  change: Templates standardised by beat
  leaderboard: false
protocols: [balanced, balanced_except_af, balanced_except_f, grouped, lopo]
published: {balanced: 85.73, balanced_except_af: 78.05, balanced_except_f: 79.72, lopo: 66.03}
