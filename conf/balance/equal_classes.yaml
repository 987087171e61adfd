# Equal classes, with nothing to tune.
name: equal_classes
estimator:
  _target_: pcgbench.learning.balancers.ClassWeights
