# @package _global_
defaults:
  - robust

name: robust_without_murmur
about:
  title: Within-recording contrasts, without the murmur finding
  reading: ours
  baseline: robust
  change: Without the murmur finding
  leaderboard: false
protocols: [lopo]
features: {columns: ["contrasts/faint*", beat_dtw, rhythm]}
