# @package _global_
defaults:
  - robust

name: robust_without_monotone
about:
  title: Within-recording contrasts, without monotone weights
  reading: ours
  baseline: robust
  change: Without monotone weights
  leaderboard: false
protocols: [lopo]
model: {estimator: {monotone: false}}
