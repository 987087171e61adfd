"""Triangular filters on the HTK mel scale. librosa's are the same, but its first import compiles for 15 s."""

import numpy as np

from pcgbench.types import RATE_HZ, Floats


def mel_filters(*, bands: int, fft_points: int, low_hz: float, high_hz: float) -> Floats:
    """Bands by frequency bins. Each triangle peaks at 1."""
    edges_hz = 700 * (np.geomspace(1 + low_hz / 700, 1 + high_hz / 700, bands + 2) - 1)
    bins_hz = np.fft.rfftfreq(fft_points, 1 / RATE_HZ)
    filters = [np.interp(bins_hz, edges_hz[band : band + 3], [0, 1, 0]) for band in range(bands)]
    return np.array(filters, dtype=np.float32)
