# @package _global_
# Hears systolic and diastolic murmurs on any stethoscope. The model behind `pcgbench predict`.
defaults:
  - override /features: cycle_map
  - override /augment: murmurs
  - override /scale: none
  - override /balance: none
  - override /model: murmur_network
  - override /unsure: hearing

name: murmur
about:
  title: Murmur network (ours)
  reading: ours
  leaderboard: true
protocols: [balanced, grouped, lopo]
repeats: {balanced: 5}
