# @package _global_
# One run per core. Each run then works through its folds on one thread.
defaults:
  - override /hydra/launcher: joblib
