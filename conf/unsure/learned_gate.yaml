# quality_gate with the threshold that is best in the training fold: by f1 on the noisy recordings, or by score.
name: learned_gate
rule:
  _target_: pcgbench.learning.learned_gate.LearnedGate
  columns: [quality]
  criterion: f1
  estimator:
    _target_: sklearn.linear_model.LogisticRegression
    solver: newton-cholesky
