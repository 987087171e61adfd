# @package _global_
# alignment_mfcc_intra without MFCC: an ablation that the paper lacks.
defaults:
  - override /features: intra
  - override /balance: class_weights
  - override /model: linear_svm

name: alignment_intra_only
about:
  title: "Temporal alignment: intra-DTW alone"
  reading: ours
  baseline: alignment_mfcc_intra
  change: Without MFCC
  leaderboard: false
protocols: [balanced, grouped, lopo]
