# Equal classes, times a cost for the abnormal class that the inner splits choose.
name: class_weights
estimator:
  _target_: pcgbench.learning.balancers.ClassWeights
  abnormal_costs: [0.5, 1.0, 2.0]
