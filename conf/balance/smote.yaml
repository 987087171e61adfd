# Chawla et al. 2002.
name: smote
estimator:
  _target_: pcgbench.learning.balancers.Synthetic
  neighbours: 5
