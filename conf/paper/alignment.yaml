title: Temporal alignment
citation: >-
  González Ortiz, Phoo and Wiens, *Heart Sound Classification Based on Temporal Alignment Techniques*,
  Computing in Cardiology 43 (2016).
experiment: alignment_mfcc_intra
protocol: balanced
published: 85.18
hidden_score: 78.54
gap: >-
  Its score on unseen populations, 68.37, is well above ours; tuning on the test fold, which the authors'
  code offers, would explain that.
replica: alignment_replica
# The rest of its Table 1. The four main columns are each experiment's `published`.
figures:
  alignment_interval_wavelet: {wL: 52.35, L_min: 48.2, L_max: 76.5, hidden: 78.1}
  alignment_interval_mfcc: {wL: 54.91, L_min: 51.7, L_max: 73.8}
  alignment_mfcc_inter_printed: {wL: 64.64, L_min: 58.5, L_max: 75.7, hidden: 79.5}
  alignment_mfcc_intra: {wL: 68.81, L_min: 61.1, L_max: 77.4, hidden: 82.4}
  alignment_mfcc_intra_inter_printed: {wL: 67.78, L_min: 60.6, L_max: 75.3, hidden: 78.9}
