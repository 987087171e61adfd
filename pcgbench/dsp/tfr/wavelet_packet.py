"""The wavelet packet transform, as a bank of its equivalent filters."""

from functools import cache

import numpy as np
import pywt

from pcgbench.dsp.tfr.frames import map_frames
from pcgbench.types import Floats, Ints, Signal


def wavelet_packet(signal: Signal, centres: Ints, bands: Ints, *, wavelet: str, level: int) -> Floats:
    """Of the `2**level` equal bands, numbered by rising frequency.

    Centres `2**level` samples apart give the magnitudes of the usual decimated coefficients.
    """
    kernels = _filters(wavelet, level)[:, bands]
    return map_frames(lambda frames: np.abs(frames @ kernels), signal, centres, len(kernels))


@cache
def _filters(wavelet: str, level: int) -> Floats:
    filters = [np.ones(1)]
    for depth in range(level):
        pair = [np.kron(taps, np.eye(1, 2**depth)[0]) for taps in pywt.Wavelet(wavelet).filter_bank[:2]]
        # Decimation mirrors every second band, so there the high-pass filter gives the lower half.
        filters = [
            np.convolve(parent, taps[: len(taps) - 2**depth + 1])
            for band, parent in enumerate(filters)
            for taps in (pair[::-1] if band % 2 else pair)
        ]
    return np.array(filters, np.float32).T[::-1]
