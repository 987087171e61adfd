title: Diastolic bands
citation: >-
  Computing in Cardiology 43 (2016). Our copy has no title or authors; its score matches the entry of Bouril,
  Aleinikava and Mirsky.
experiment: diastolic_bands_printed
# The hidden set mixes four known populations with two new ones, and so does this protocol.
protocol: balanced_except_af
published: 78.64
hidden: true
hidden_score: 78.64
gap: >-
  Its only figure is from the hidden test set, which was never released, so ours is under the nearest
  protocol and the two cannot be compared exactly.
figures:
  hidden: {sensitivity: 73.3, specificity: 83.98, score: 78.64}
  # Its Table 1: training recordings of each class.
  training: {a: 106, b: 59, c: 7, d: 20, e: 125, f: 32}
