"""Benchmark and classify heart-sound recordings. Research software, not a medical device."""

__version__ = "0.1.0"
