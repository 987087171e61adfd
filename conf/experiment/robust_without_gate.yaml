# @package _global_
defaults:
  - robust
  - override /unsure: none

name: robust_without_gate
protocols: [lopo]
