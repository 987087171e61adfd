# Altered copies of the training fold's normal recordings; see `copies` in params.yaml.
name: copies
kinds: [noisy, fast, murmur, hushed, non_cardiac]
