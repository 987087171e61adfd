# @package _global_
defaults:
  - robust
  - override /augment: none

name: robust_without_copies
about:
  title: Within-recording contrasts, without altered copies
  reading: ours
  baseline: robust
  change: Without altered copies
  leaderboard: false
protocols: [lopo]
