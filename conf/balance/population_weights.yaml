# Equal classes inside each population.
name: population_weights
estimator:
  _target_: pcgbench.learning.balancers.PopulationWeights
  size_power: 0.0
