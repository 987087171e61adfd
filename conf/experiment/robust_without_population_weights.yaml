# @package _global_
defaults:
  - robust
  - override /balance: equal_classes

name: robust_without_population_weights
about:
  title: Within-recording contrasts, without population weights
  reading: ours
  baseline: robust
  change: Without population weights
  leaderboard: false
protocols: [lopo]
