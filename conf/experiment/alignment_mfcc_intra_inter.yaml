# @package _global_
# González Ortiz, Phoo and Wiens 2016, Table 1, row 5, with each template standardised by itself.
defaults:
  - override /features: mfcc_intra_inter
  - override /balance: class_weights
  - override /model: linear_svm

name: alignment_mfcc_intra_inter
about:
  title: "Temporal alignment: MFCC and both DTWs, our templates"
  reading: ours
  baseline: alignment_mfcc_intra_inter_printed
  change: Templates standardised by beat
  leaderboard: false
protocols: [balanced, balanced_except_af, balanced_except_f, grouped, lopo]
published: {balanced: 85.63, balanced_except_af: 79.98, balanced_except_f: 84.42, lopo: 66.95}
