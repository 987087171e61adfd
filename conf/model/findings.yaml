# Abnormal if there is a murmur or the beats are irregular or faint. docs/model-card.md gives the reasons.
name: findings
estimator:
  _target_: pcgbench.learning.findings.AnyFinding
  monotone: true
  findings:
    murmur:
      columns: ["contrasts/systole*"]
      learns: {normal: 0.5, noisy: 0.2, fast: 0.3, murmur: 1.0}
      penalty: 0.003
    irregular_or_faint:
      columns: ["beat_dtw/*", "rhythm/*", "contrasts/faint*"]
      learns: {normal: 1.0, abnormal: 1.0, fast: 0.25}
      penalty: 0.1
