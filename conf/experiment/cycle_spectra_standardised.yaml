# @package _global_
# cycle_spectra_printed with each recording standardised, as the frequencies that the paper selects imply.
defaults:
  - override /features: cycle_spectra_standardised
  - override /select: t_test
  - override /balance: adasyn
  - override /model: mlp
  - override /unsure: zero_cluster

name: cycle_spectra_standardised
about:
  title: Cycle spectra
  reading: inferred
  baseline: cycle_spectra_printed
  change: Each recording standardised
  leaderboard: true
protocols: [holdout304, balanced, grouped, lopo]
repeats: {balanced: 5}
# On an unseen population, one fit is much a matter of luck.
seeds: {lopo: 5, transfer: 5}
published: {holdout304: 85.7}
