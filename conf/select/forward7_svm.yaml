# Forward selection around the Gaussian SVM itself. Slow.
name: forward7_svm
estimator:
  _target_: pcgbench.learning.selectors.ForwardSelection
  keep: 7
  folds: 3
  estimator: {_target_: pcgbench.learning.rbf_svm.RbfSvm}
