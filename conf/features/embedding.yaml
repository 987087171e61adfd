# Built by `make networks`. The encoder is chosen under `networks` in params.yaml.
name: embedding
columns: [embedding]
