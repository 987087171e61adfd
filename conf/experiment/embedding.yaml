# @package _global_
# A pretrained audio encoder, pooled, and a linear classifier. Built by `make networks`.
defaults:
  - override /features: embedding
  - override /scale: standard
  - override /balance: equal_classes
  - override /model: logistic

name: embedding
about:
  title: Pretrained speech encoder
  reading: ours
  leaderboard: true
protocols: [balanced, grouped, lopo, transfer]
repeats: {balanced: 5}
model:
  grid: {C: [0.003, 0.03, 0.3]}
