name: random_forest
estimator:
  _target_: sklearn.ensemble.RandomForestClassifier
  n_estimators: 200
  min_samples_leaf: 3
