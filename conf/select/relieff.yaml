# Every row of the scaled-TFR paper's Table 1 keeps 40% of its features.
name: relieff
estimator:
  _target_: pcgbench.learning.relieff.ReliefF
  keep: 0.4
  neighbours: 10
