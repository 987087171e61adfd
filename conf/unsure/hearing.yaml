# A verdict needs evidence of a heart, and `normal` needs quiet. Thresholds without a unit are log-odds.
name: hearing
rule:
  _target_: pcgbench.learning.hearing.Hearing
  columns: [heart_evidence]
  least_confidence: 0.5     # the segmenter's, from 0 to 1
  no_heart: -2.0
  least_depth_db: 35        # of the quietest moments, from 220 to 410 Hz, below the heart sounds
  noisy: -1.0
  loud: 1.5                 # a murmur this clear stands in spite of noise or few beats
  levelled: -2.0
  clear: -3.0               # a normal answer this clear stands in spite of a gain control
  few_beats: 8
  borderline: -0.3
