# The training set of Bouril et al. 2016.
name: clean_equal
estimator:
  _target_: pcgbench.learning.balancers.CleanEqual
