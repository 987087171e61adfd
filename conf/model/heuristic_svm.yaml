# The SVM of Bouril et al. 2016: a heuristic width and C = 1.
name: heuristic_svm
estimator:
  _target_: pcgbench.learning.rbf_svm.RbfSvm
  gamma: null
  C: 1.0
