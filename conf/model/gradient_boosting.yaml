name: gradient_boosting
estimator:
  _target_: sklearn.ensemble.HistGradientBoostingClassifier
  max_iter: 200
  max_leaf_nodes: 15
  max_features: 0.2
  max_bins: 63
  early_stopping: false
