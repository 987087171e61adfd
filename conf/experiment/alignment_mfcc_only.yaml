# @package _global_
# alignment_mfcc_intra without DTW: an ablation that the paper lacks.
defaults:
  - override /features: mfcc
  - override /balance: class_weights
  - override /model: linear_svm

name: alignment_mfcc_only
protocols: [balanced, balanced_except_af, balanced_except_f, grouped, lopo]
