# @package _global_
# Zabihi et al., Computing in Cardiology 43 (2016), with frames every 10 ms and the cepstra of their entry.
# The committee balances each network's classes by its own bootstrap.
defaults:
  - override /features: unsegmented_hybrid
  - override /balance: none
  - override /model: committee

name: unsegmented_ensemble
about:
  title: Unsegmented ensemble, with hybrid features
  reading: ours
  baseline: unsegmented_ensemble_printed
  change: Frames every 10 ms; the entry's cepstra and band percentages
  leaderboard: false
protocols: [kfold10, balanced, grouped, lopo]
repeats: {balanced: 5}
published: {kfold10: 91.50}
