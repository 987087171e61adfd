# The cycle-spectra paper's unsure group: all-zero feature vectors.
name: zero_cluster
rule:
  _target_: pcgbench.learning.unsure.ZeroCluster
  columns: ${features.columns}
