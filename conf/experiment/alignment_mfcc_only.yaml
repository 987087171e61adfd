# @package _global_
# alignment_mfcc_intra without DTW: an ablation that the paper lacks.
defaults:
  - override /features: mfcc
  - override /balance: class_weights
  - override /model: linear_svm

name: alignment_mfcc_only
about:
  title: "Temporal alignment: MFCC alone"
  reading: ours
  baseline: alignment_mfcc_intra
  change: Without intra-DTW
  leaderboard: false
protocols: [balanced, grouped, lopo]
