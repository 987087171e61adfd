# @package _global_
defaults:
  - robust

name: robust_without_murmur
protocols: [lopo]
features: {columns: ["contrasts/faint*", beat_dtw, rhythm]}
