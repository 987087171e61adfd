"""Butterworth filters of order 1 or 2, forward and backward in one compiled call.

They equal `dsp.filters.butterworth`, whose overhead per call would dominate this segmenter.
"""

from functools import cache

import numpy as np
import scipy.signal
from numba import njit

from pcgbench.dsp.filters import Kind
from pcgbench.types import Floats, Signal


def zero_phase(signal: Signal, kind: Kind, cutoff_hz: float, *, order: int, rate_hz: int) -> Signal:
    """Filter a signal of at least ten samples."""
    pad = 3 * (order + 1)
    before, after = 2 * signal[0] - signal[pad:0:-1], 2 * signal[-1] - signal[-2 : -pad - 2 : -1]
    extended = np.concatenate([before, signal, after], dtype=float)
    _filter_both_ways(extended, _section(kind, cutoff_hz, order, rate_hz))
    return extended[pad:-pad]


@cache
def _section(kind: Kind, cutoff_hz: float, order: int, rate_hz: int) -> Floats:
    (section,) = scipy.signal.butter(order, cutoff_hz, kind, fs=rate_hz, output="sos")
    return section


@njit(cache=True)
def _filter_both_ways(signal: Signal, section: Floats) -> None:
    b0, b1, b2, _, a1, a2 = section
    for first, stop, step in ((0, len(signal), 1), (len(signal) - 1, -1, -1)):
        # Start as if the first sample had always been there.
        x1 = x2 = signal[first]
        y1 = y2 = x1 * (b0 + b1 + b2) / (1 + a1 + a2)
        for index in range(first, stop, step):
            x = signal[index]
            y = b0 * x + b1 * x1 + b2 * x2 - a2 * y2 - a1 * y1
            signal[index], x1, x2, y1, y2 = y, x, x1, y, y1
