# Forward selection around a linear discriminant, to as many features as Bouril et al. 2016 kept.
name: forward7
estimator:
  _target_: pcgbench.learning.selectors.ForwardSelection
  keep: 7
