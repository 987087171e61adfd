name: minmax
estimator:
  _target_: sklearn.preprocessing.MinMaxScaler
