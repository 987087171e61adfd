# @package _global_
# boosted, weighted as in robust.
defaults:
  - boosted
  - override /balance: population_weights

name: boosted_population_weights
protocols: [lopo]
