# The network of the cycle-spectra paper. One logistic output equals its two softmax outputs.
name: mlp
estimator:
  _target_: sklearn.neural_network.MLPClassifier
  hidden_layer_sizes: [30]
  activation: tanh
  solver: lbfgs
  alpha: 0.01
  max_iter: 300
