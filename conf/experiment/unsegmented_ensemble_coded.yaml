# @package _global_
# unsegmented_ensemble, with the features as the authors' entry computes them.
defaults:
  - override /features: unsegmented_coded
  - override /balance: none
  - override /model: committee

name: unsegmented_ensemble_coded
protocols: [kfold10]
published: {kfold10: 91.50}
