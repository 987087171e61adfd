# @package _global_
defaults:
  - robust
  - override /augment: none

name: robust_without_copies
protocols: [lopo]
