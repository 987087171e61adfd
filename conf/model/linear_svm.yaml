name: linear_svm
estimator:
  _target_: pcgbench.learning.linear_svm.LinearSvm
grid: {C: [0.01, 0.1, 1.0, 10.0, 100.0]}
