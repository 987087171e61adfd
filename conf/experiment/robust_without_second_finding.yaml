# @package _global_
defaults:
  - robust

name: robust_without_second_finding
protocols: [lopo]
features: {columns: ["contrasts/systole*"]}
