# @package _global_
defaults:
  - robust
  - override /model: logistic

name: robust_without_separate_findings
about:
  title: Within-recording contrasts, without separate findings
  reading: ours
  baseline: robust
  change: Without separate findings
  leaderboard: false
protocols: [lopo]
