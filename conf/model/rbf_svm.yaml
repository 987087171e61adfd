# Gaussian SVM, its width set by the median distance.
name: rbf_svm
estimator:
  _target_: pcgbench.learning.rbf_svm.RbfSvm
  gamma: null
grid: {C: [1.0, 10.0, 100.0]}
