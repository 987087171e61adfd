# @package _global_
defaults:
  - robust

name: robust_without_faintness
protocols: [lopo]
features: {columns: ["contrasts/systole*", beat_dtw, rhythm]}
