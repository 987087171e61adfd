# @package _global_
# Zabihi et al., Computing in Cardiology 43 (2016), as printed: their 18 features and vote thresholds.
defaults:
  - override /features: unsegmented_paper
  - override /balance: none
  - override /model: committee

name: unsegmented_ensemble_printed
about:
  title: Unsegmented ensemble, with the printed formulas
  reading: printed
  leaderboard: false
protocols: [kfold10]
published: {kfold10: 91.50}
model: {estimator: {step_tolerance: 0.01}}
