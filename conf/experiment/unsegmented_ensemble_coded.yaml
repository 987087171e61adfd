# @package _global_
# Zabihi et al. 2016, with the features as their Challenge entry computes them.
defaults:
  - override /features: unsegmented_coded
  - override /balance: none
  - override /model: committee

name: unsegmented_ensemble_coded
about:
  title: Unsegmented ensemble
  reading: inferred
  baseline: unsegmented_ensemble_printed
  change: Every feature as the authors' entry computes it
  leaderboard: true
protocols: [kfold10, balanced, grouped, lopo]
repeats: {balanced: 5}
published: {kfold10: 91.50}
model: {estimator: {step_tolerance: 0.01}}
