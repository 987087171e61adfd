# The ensemble of Zabihi et al. 2016.
name: committee
estimator:
  _target_: pcgbench.learning.committee.NetworkCommittee
  networks: ${committee.networks}
  epochs: ${committee.epochs}
  hidden: 25
  rule: vote
  unsure_votes: 17
  abnormal_votes: 7
  learn_votes: false
  undersample: false
  step_tolerance: 0.0   # 0.01 solves each step by conjugate gradients, in a third of the time
