name: none
estimator:
  _target_: pcgbench.learning.balancers.Balancer
