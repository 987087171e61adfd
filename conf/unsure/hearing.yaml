# A verdict needs evidence of a heart, and `normal` needs quiet. Thresholds without a unit are log-odds.
name: hearing
rule:
  _target_: pcgbench.learning.hearing.Hearing
  columns: [heart_evidence]
  least_confidence: 0.45                 # the segmenter's, from 0 to 1
  no_heart: -1.0
  least_quiet_db: {middle: 15, high: 18} # below the heart sounds, at 80 to 220 and 220 to 410 Hz
  noisy: -1.5
  loud: 1.5
  few_beats: 5
  borderline: -0.3
