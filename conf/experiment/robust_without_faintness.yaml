# @package _global_
defaults:
  - robust

name: robust_without_faintness
about:
  title: Within-recording contrasts, without faintness
  reading: ours
  baseline: robust
  change: Without faintness
  leaderboard: false
protocols: [lopo]
features: {columns: ["contrasts/systole*", beat_dtw, rhythm]}
