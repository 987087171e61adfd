"""The short-time Fourier transform."""

import numpy as np

from pcgbench.dsp.tfr.frames import magnitudes, map_frames, waves
from pcgbench.types import Floats, Ints, Signal


def stft(signal: Signal, centres: Ints, frequencies_hz: Floats, *, rate_hz: int, window_s: float) -> Floats:
    """Under a Hann window of unit area, so that a sinusoid shows half its amplitude."""
    window = np.hanning(round(window_s * rate_hz) + 1)[:-1, None]
    kernels = waves(window / window.sum(), frequencies_hz, rate_hz=rate_hz)
    return map_frames(lambda frames: magnitudes(frames, kernels), signal, centres, len(window))
