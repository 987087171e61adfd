title: Unsegmented ensemble
citation: >-
  Zabihi et al., *Heart Sound Anomaly and Quality Detection using Ensemble of Neural Networks without
  Segmentation*, Computing in Cardiology 43 (2016).
experiment: unsegmented_ensemble_coded
protocol: kfold10
published: 91.50
hidden_score: 85.90
gap: >-
  The paper's 3,454 rows hold 301 recordings twice, and such twins on both sides of a split raise the score.
replica: unsegmented_ensemble_replica
# Its Table 1, by combination rule.
figures:
  average: {sensitivity: 89.82, specificity: 92.53, score: 91.17}
  vote: {sensitivity: 94.23, specificity: 88.76, score: 91.50}
