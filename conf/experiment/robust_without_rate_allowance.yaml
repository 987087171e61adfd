# @package _global_
defaults:
  - robust

name: robust_without_rate_allowance
about:
  title: Within-recording contrasts, without the allowance for a fast heart
  reading: ours
  baseline: robust
  change: Without the allowance for a fast heart
  leaderboard: false
protocols: [lopo]
features: {columns: ["contrasts/systole*", "contrasts/faint*", beat_dtw, "rhythm/[sb]*", rhythm/cycle_sd]}
model: {estimator: {findings: {irregular_or_faint: {learns: {fast: 0.0}}}}}
