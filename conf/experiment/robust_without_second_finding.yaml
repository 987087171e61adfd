# @package _global_
defaults:
  - robust

name: robust_without_second_finding
about:
  title: Within-recording contrasts, without the second finding
  reading: ours
  baseline: robust
  change: Without the second finding, irregular or faint beats
  leaderboard: false
protocols: [lopo]
features: {columns: ["contrasts/systole*"]}
