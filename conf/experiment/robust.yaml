# @package _global_
# For populations and stethoscopes that training never saw. Shipped as `--model robust`.
defaults:
  - override /features: robust
  - override /augment: copies
  - override /balance: population_weights
  - override /model: findings
  - override /unsure: heart_quality

name: robust
about:
  title: Within-recording contrasts (ours)
  reading: ours
  leaderboard: true
protocols: [balanced, grouped, lopo, adapt0, adapt10, adapt40]
repeats: {balanced: 5}
