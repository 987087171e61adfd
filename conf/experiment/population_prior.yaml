# @package _global_
# Never listens: answers abnormal for the populations in which that label is more common than overall.
defaults:
  - override /features: population
  - override /balance: equal_classes
  - override /model: linear_svm

name: population_prior
about:
  title: "Never listens: knows only the population"
  reading: ours
  baseline: alignment_mfcc_intra
  change: The population alone, and no audio
  leaderboard: true
protocols: [balanced, balanced_except_af, balanced_except_f, grouped, lopo]
