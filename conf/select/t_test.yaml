# The filter of the cycle-spectra paper.
name: t_test
estimator:
  _target_: pcgbench.learning.selectors.TTestFilter
  keep: 40
