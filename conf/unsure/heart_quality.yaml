# Learns from the corpus's quality labels and, with augment=copies, from sounds that are no heart.
name: heart_quality
rule:
  _target_: pcgbench.learning.unsure.QualityGate
  columns: [heart_quality]
  threshold: 0.8
  estimator:
    _target_: sklearn.ensemble.HistGradientBoostingClassifier
    max_iter: 120
    max_depth: 4
    max_features: 0.3
    max_bins: 63
    l2_regularization: 3.0
    early_stopping: false
