# Reads audio, so the features, scaler and balancer play no part. Needs the extra `networks`.
name: cnn
method:
  _target_: pcgbench.networks.cnn.Cnn
  window_s: 2.56
  channels: 48
  epochs: 30
  windows_per_epoch: 2048
  patience: 5
  learning_rate: 0.003
  device: null
  seed: ${seed}
