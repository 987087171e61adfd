# Unsure pays only where noise is likelier than a right answer, hence the high threshold.
name: quality_gate
rule:
  _target_: pcgbench.learning.unsure.QualityGate
  columns: [quality]
  threshold: 0.8
  estimator:
    _target_: sklearn.linear_model.LogisticRegression
    solver: newton-cholesky
