# He et al. 2008.
name: adasyn
estimator:
  _target_: pcgbench.learning.balancers.Synthetic
  adaptive: true
  neighbours: 5
