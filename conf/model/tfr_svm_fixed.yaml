# tfr_svm with one C, for both Table 1 and the size curves. Inner splits of the printed STFT chose it.
name: tfr_svm_fixed
estimator:
  _target_: pcgbench.learning.rbf_svm.RbfSvm
  gamma: 0.1
  C: 100.0
