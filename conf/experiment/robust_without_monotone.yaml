# @package _global_
defaults:
  - robust

name: robust_without_monotone
protocols: [lopo]
model: {estimator: {monotone: false}}
