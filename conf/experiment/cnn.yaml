# @package _global_
# A small network on log-mel windows. Built by `make networks`.
defaults:
  - override /features: audio
  - override /balance: none
  - override /model: cnn

name: cnn
about:
  title: Small network on spectrograms
  reading: ours
  leaderboard: true
protocols: [balanced, grouped, lopo, transfer]
repeats: {balanced: 5}
