# The SVM of the scaled-TFR paper.
name: tfr_svm
estimator:
  _target_: pcgbench.learning.rbf_svm.RbfSvm
  gamma: 0.1
grid: {C: [1.0, 10.0, 100.0]}
