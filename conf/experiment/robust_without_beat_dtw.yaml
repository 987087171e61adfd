# @package _global_
defaults:
  - robust

name: robust_without_beat_dtw
protocols: [lopo]
features: {columns: ["contrasts/systole*", "contrasts/faint*", rhythm]}
