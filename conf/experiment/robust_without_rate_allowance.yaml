# @package _global_
defaults:
  - robust

name: robust_without_rate_allowance
protocols: [lopo]
features: {columns: ["contrasts/systole*", "contrasts/faint*", beat_dtw, "rhythm/[sb]*", rhythm/cycle_sd]}
model: {estimator: {findings: {irregular_or_faint: {learns: {fast: 0.0}}}}}
