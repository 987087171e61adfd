# @package _global_
defaults:
  - robust
  - override /unsure: none

name: robust_without_gate
about:
  title: Within-recording contrasts, without the quality gate
  reading: ours
  baseline: robust
  change: Without the quality gate
  leaderboard: false
protocols: [lopo]
