# @package _global_
# diastolic_bands_printed, with the gate's threshold learned to find noise and not for the score.
defaults:
  - diastolic_bands_printed

name: diastolic_bands_strict_gate
protocols: [balanced]
unsure: {rule: {criterion: f1}}
