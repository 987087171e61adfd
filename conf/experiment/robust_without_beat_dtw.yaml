# @package _global_
defaults:
  - robust

name: robust_without_beat_dtw
about:
  title: Within-recording contrasts, without DTW between beats
  reading: ours
  baseline: robust
  change: Without DTW between beats
  leaderboard: false
protocols: [lopo]
features: {columns: ["contrasts/systole*", "contrasts/faint*", rhythm]}
