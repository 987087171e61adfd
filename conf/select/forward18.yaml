# Forward selection around a linear discriminant, to as many features as Zabihi et al. 2016 kept.
name: forward18
estimator:
  _target_: pcgbench.learning.selectors.ForwardSelection
  keep: 18
