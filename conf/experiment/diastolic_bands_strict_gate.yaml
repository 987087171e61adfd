# @package _global_
# diastolic_bands_printed, with the gate's threshold learned to find noise and not for the score.
defaults:
  - diastolic_bands_printed

name: diastolic_bands_strict_gate
about:
  title: Diastolic bands, with a strict gate
  reading: ours
  baseline: diastolic_bands_printed
  change: The gate's threshold set to find noise
  leaderboard: false
protocols: [balanced]
unsure: {rule: {criterion: f1}}
