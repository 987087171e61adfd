# Trees fit their training rows so closely that class weights alone leave the threshold too high.
name: gradient_boosting
estimator:
  _target_: pcgbench.learning.boosting.BoostedTrees
  max_iter: 200
  max_leaf_nodes: 15
  max_features: 0.2
  max_bins: 31
  early_stopping: false
thresholds: [0.0, -0.5, -1.0, -1.5, -2.0, -2.5]
