"""The heart rate of a recording, and from it how long each state may last."""

import math

import numpy as np
import scipy.fft

from pcgbench.segmentation.springer.envelopes import AUDIO_HZ, FRAME_HZ
from pcgbench.types import Floats, Signal

LONGEST_CYCLE_S = 2.0


def cycle_and_systole_s(homomorphic: Signal) -> tuple[float, float]:
    """The cycle, and the time from S1 to S2, as peaks of the envelope's autocorrelation."""
    shortest, longest, earliest = (round(lag_s * AUDIO_HZ) for lag_s in (0.5, LONGEST_CYCLE_S, 0.2))
    size = scipy.fft.next_fast_len(len(homomorphic) + longest, real=True)
    spectrum = scipy.fft.rfft(homomorphic - homomorphic.mean(), size)
    correlation = scipy.fft.irfft(spectrum.real**2 + spectrum.imag**2, size)
    cycle = shortest + int(correlation[shortest : longest + 1].argmax())
    systole = earliest + int(correlation[earliest : cycle // 2 + 1].argmax())
    # The original's indexing adds one sample to the systole.
    return cycle / AUDIO_HZ, (systole + 1) / AUDIO_HZ


def log_durations(cycle_s: float, systole_s: float) -> Floats:
    """Row `j`, column `d`: the log probability that state `j + 1` lasts `d` frames."""
    systole = _round(FRAME_HZ * systole_s) - 6
    diastole = FRAME_HZ * (cycle_s - systole_s - 0.094)
    diastole_sd = 0.07 * diastole + 0.3
    mean = np.array([[6], [systole], [5], [diastole]])
    sd = np.array([[1], [1.25], [1], [diastole_sd]])
    reach = np.array([[3], [6.75], [3], [3 * diastole_sd]])
    frames = np.arange(_round(FRAME_HZ * cycle_s) + 1)
    allowed = (frames > 0) & (np.abs(frames - mean) <= reach)
    log_density = np.where(allowed, -0.5 * ((frames - mean) / sd) ** 2, -np.inf)
    return log_density - np.log(np.exp(log_density).sum(axis=1, keepdims=True))


def _round(value: float) -> int:
    """Halves go up, as in MATLAB."""
    return math.floor(value + 0.5)
