name: logistic
estimator:
  _target_: sklearn.linear_model.LogisticRegression
  solver: newton-cholesky
  warm_start: true
grid: {C: [0.01, 0.1, 1.0, 10.0, 100.0]}
