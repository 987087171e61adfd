"""The S-transform (Stockwell, Mansinha and Lowe 1996)."""

from functools import partial

import numpy as np

from pcgbench.dsp.tfr.frames import magnitudes, map_frames, waves
from pcgbench.types import Floats, Ints, Signal

_REACH_SD = 4.5


def stockwell(signal: Signal, centres: Ints, frequencies_hz: Floats, *, rate_hz: int) -> Floats:
    """Under a Gaussian of unit area whose SD is one period. At 0 Hz that window, and the result, is zero."""
    amplitudes = np.zeros((len(centres), len(frequencies_hz)), np.float32)
    # Windows shrink as the frequency rises, so each octave gets frames of its own length.
    octaves = np.frexp(frequencies_hz)[1]
    for octave in np.unique(octaves[frequencies_hz > 0]):
        columns = (octaves == octave) & (frequencies_hz > 0)
        sd = rate_hz / frequencies_hz[columns]
        reach = int(_REACH_SD * rate_hz / 2.0 ** (octave - 1))
        windows = np.exp(-0.5 * (np.arange(-reach, reach + 1)[:, None] / sd) ** 2) / (sd * np.sqrt(2 * np.pi))
        measure = partial(magnitudes, kernels=waves(windows, frequencies_hz[columns], rate_hz=rate_hz))
        amplitudes[:, columns] = map_frames(measure, signal, centres, len(windows))
    return amplitudes
