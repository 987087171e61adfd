# @package _global_
# boosted, weighted as in robust.
defaults:
  - boosted
  - override /balance: population_weights

name: boosted_population_weights
about:
  title: Boosted trees, weighted by population
  reading: ours
  baseline: boosted
  change: Classes weighted alike inside each population
  leaderboard: false
protocols: [lopo]
