"""Time-frequency representations, evaluated only at the times and frequencies that are asked for.

Each takes a signal, the samples at which to look (`centres`) and the frequencies or bands, and returns
amplitudes (for Choi-Williams, powers) of shape (centres, frequencies) in float32.
The signal is zero beyond its ends.
"""
