name: standard
estimator:
  _target_: sklearn.preprocessing.StandardScaler
