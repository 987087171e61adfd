name: bootstrap
estimator:
  _target_: pcgbench.learning.balancers.Bootstrap
