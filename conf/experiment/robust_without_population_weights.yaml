# @package _global_
defaults:
  - robust
  - override /balance: equal_classes

name: robust_without_population_weights
protocols: [lopo]
