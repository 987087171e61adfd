# @package _global_
# alignment_mfcc_intra without MFCC: an ablation that the paper lacks.
defaults:
  - override /features: intra
  - override /balance: class_weights
  - override /model: linear_svm

name: alignment_intra_only
protocols: [balanced, balanced_except_af, balanced_except_f, grouped, lopo]
