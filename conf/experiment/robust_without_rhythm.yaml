# @package _global_
defaults:
  - robust

name: robust_without_rhythm
protocols: [lopo]
features: {columns: ["contrasts/systole*", "contrasts/faint*", beat_dtw, rhythm/rate_headroom]}
