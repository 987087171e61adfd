# As the temporal-alignment authors' code tunes: C and a threshold, for use with balance=none.
name: linear_svm_thresholds
estimator:
  _target_: pcgbench.learning.linear_svm.LinearSvm
grid: {C: [0.0001, 0.001, 0.01, 0.1, 1.0, 10.0, 100.0]}
thresholds:
  [-1, -0.95, -0.9, -0.85, -0.8, -0.75, -0.7, -0.65, -0.6, -0.55, -0.5, -0.45, -0.4, -0.35, -0.3, -0.25, -0.2, -0.15, -0.1, -0.05,
   0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95, 1]
