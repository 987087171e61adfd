# @package _global_
# Zabihi et al., Computing in Cardiology 43 (2016), with frames every 10 ms and the cepstra of their entry.
# The committee balances each network's classes by its own bootstrap.
defaults:
  - override /features: unsegmented_printed
  - override /balance: none
  - override /model: committee

name: unsegmented_ensemble
protocols: [kfold10, balanced, grouped, lopo]
repeats: {balanced: 5}
published: {kfold10: 91.50}
