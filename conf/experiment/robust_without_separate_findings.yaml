# @package _global_
defaults:
  - robust
  - override /model: logistic

name: robust_without_separate_findings
protocols: [lopo]
