# @package _global_
# For populations and stethoscopes that training never saw. The model behind `pcgbench predict`.
defaults:
  - override /features: robust
  - override /augment: copies
  - override /balance: population_weights
  - override /model: findings
  - override /unsure: heart_quality

name: robust
protocols: [balanced, grouped, lopo]
repeats: {balanced: 5}
