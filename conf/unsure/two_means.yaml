# The detector of the cycle-spectra paper.
name: two_means
rule:
  _target_: pcgbench.learning.unsure.TwoMeans
  largest_share: 0.1
