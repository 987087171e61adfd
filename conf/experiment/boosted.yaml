# @package _global_
# The best score when the populations are known, to set beside the literature.
defaults:
  - override /features: boosted
  - override /balance: equal_classes
  - override /model: gradient_boosting
  - override /unsure: heart_quality

name: boosted
about:
  title: Boosted trees on all features (ours)
  reading: ours
  leaderboard: true
protocols: [balanced, grouped, lopo]
repeats: {balanced: 5}
# On an unseen population, one fit is much a matter of luck.
seeds: {lopo: 3, transfer: 3}
