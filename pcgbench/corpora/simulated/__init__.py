"""The simulated corpora, for the demo and tests."""
