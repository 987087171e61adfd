"""Stretches of a signal around chosen samples."""

from collections.abc import Callable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from pcgbench.types import Floats, Ints, Signal

# Samples framed at once: fits the cache, and bounds the memory that a long recording takes.
_CHUNK = 1 << 17


def map_frames(measure: Callable[[Floats], Floats], signal: Signal, centres: Ints, length: int) -> Floats:
    """`measure` of the rows of frames, each with its centre at position `length // 2`."""
    padded = np.zeros(len(signal) + length, np.float32)
    padded[length // 2 : length // 2 + len(signal)] = signal
    frames, count = sliding_window_view(padded, length), max(1, _CHUNK // length)
    return np.concatenate([measure(frames[centres[k : k + count]]) for k in range(0, len(centres), count)])


def magnitudes(frames: Floats, kernels: np.ndarray) -> Floats:
    """|frames @ kernels| for real frames and complex64 kernels, as one real product."""
    return np.abs((frames @ kernels.view(np.float32)).view(np.complex64))


def waves(window: Floats, frequencies_hz: Floats, *, rate_hz: int) -> np.ndarray:
    """Complex64 kernels, one column per frequency. `window` is one column for all, or one for each."""
    phases = np.outer(np.arange(len(window)), frequencies_hz * (-2 * np.pi / rate_hz))
    return (window * np.exp(1j * phases)).astype(np.complex64, order="C")
