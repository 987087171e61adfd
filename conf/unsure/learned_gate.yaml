# quality_gate with the threshold that is best in the training fold: by score, or by f1 on the noisy recordings.
name: learned_gate
rule:
  _target_: pcgbench.learning.learned_gate.LearnedGate
  columns: [quality]
  criterion: score
  estimator:
    _target_: sklearn.linear_model.LogisticRegression
    solver: newton-cholesky
