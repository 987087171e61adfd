name: relieff
estimator:
  _target_: pcgbench.learning.relieff.ReliefF
  keep: 314
  neighbours: 10
