# @package _global_
defaults:
  - robust

name: robust_without_rhythm
about:
  title: Within-recording contrasts, without rhythm
  reading: ours
  baseline: robust
  change: Without rhythm
  leaderboard: false
protocols: [lopo]
features: {columns: ["contrasts/systole*", "contrasts/faint*", beat_dtw, rhythm/rate_headroom]}
