# tfr_svm with one C.
name: tfr_svm_fixed
estimator:
  _target_: pcgbench.learning.rbf_svm.RbfSvm
  gamma: 0.1
  C: 100.0
