"""Splits, the Challenge score, and running a protocol."""
