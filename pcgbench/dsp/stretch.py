"""Bringing intervals of a signal to one length."""

from functools import lru_cache

import numpy as np
import scipy.fft

from pcgbench.types import Floats, Ints, Signal


def to_length(signal: Signal, starts: Ints, ends: Ints, length: int) -> Floats:
    """Each interval, Fourier-resampled to `length` as `scipy.signal.resample` does; one row each.

    Intervals of equal length, which are common on a segmenter's grid, share one batched transform.
    """
    sizes = ends - starts
    spectra = np.zeros((len(starts), length // 2 + 1), dtype=np.result_type(signal, np.complex64))
    for size in np.unique(sizes[sizes > 0]).tolist():
        rows = np.flatnonzero(sizes == size)
        weights = _bin_weights(size, length)
        spectrum = scipy.fft.rfft(signal[starts[rows, None] + np.arange(size)])
        spectra[rows, : len(weights)] = spectrum[:, : len(weights)] * weights
    return scipy.fft.irfft(spectra, length)


@lru_cache(maxsize=1024)
def _bin_weights(size: int, length: int) -> Floats:
    shorter = min(size, length)
    weights = np.full(shorter // 2 + 1, length / size, dtype=np.float32)
    if shorter % 2 == 0 and size != length:
        # The shorter transform holds both signs of its highest frequency in one bin.
        weights[-1] *= 2 if length < size else 0.5
    return weights
