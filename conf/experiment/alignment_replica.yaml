# @package _global_
# alignment_mfcc_intra, tuned as the authors' code can be: in the training fold, and on the test fold.
defaults:
  - override /features: mfcc_intra
  - override /balance: none
  - override /model: linear_svm_thresholds

name: alignment_replica
about:
  title: "Temporal alignment: the authors' tuning"
  reading: replica
  baseline: alignment_mfcc_intra
  change: A tuned threshold in place of class costs
  leaderboard: false
protocols: [lopo, lopo_test_tuned]
published: {lopo_test_tuned: 68.37}
