"""Short-time power in frequency bands."""

from collections.abc import Sequence

import numpy as np
import scipy.fft
from numpy.lib.stride_tricks import sliding_window_view

from pcgbench.types import RATE_HZ, Floats, Signal

FRAME_RATE_HZ = 200
_FRAMES_PER_BATCH = 8192


def band_power(signal: Signal, edges_hz: Sequence[float], *, window_s: float = 0.032) -> Floats:
    """Power between neighbouring `edges_hz` in frames centred every 5 ms, shaped (frames, bands)."""
    width, hop = round(window_s * RATE_HZ), RATE_HZ // FRAME_RATE_HZ
    frames = sliding_window_view(np.pad(signal.astype(np.float32), width // 2, mode="reflect"), width)[::hop]
    window = np.hanning(width + 2)[1:-1].astype(np.float32)
    frequencies = scipy.fft.rfftfreq(2 * width, 1 / RATE_HZ)[:, None]
    edges = np.asarray(edges_hz)
    bands = ((frequencies >= edges[:-1]) & (frequencies < edges[1:])).astype(np.float32)
    parts = []
    for start in range(0, len(frames), _FRAMES_PER_BATCH):
        spectrum = scipy.fft.rfft(frames[start : start + _FRAMES_PER_BATCH] * window, 2 * width)
        parts.append((spectrum.real**2 + spectrum.imag**2) @ bands)
    return np.concatenate(parts).astype(float)


def remove_rumble(signal: Signal, *, cutoff_hz: float = 25) -> Signal:
    """Zero-phase high-pass at unit RMS. Strong infrasound would otherwise leak into every band."""
    points = scipy.fft.next_fast_len(len(signal) + 400, real=True)
    padded = np.pad(
        signal.astype(np.float32), (200, points - len(signal) - 200), mode="reflect", reflect_type="odd"
    )
    padded[:200] *= np.linspace(0, 1, 200) ** 2
    padded[len(signal) + 200 :] *= np.linspace(1, 0, points - len(signal) - 200) ** 2
    ratio = (scipy.fft.rfftfreq(points, 1 / RATE_HZ) / cutoff_hz) ** 6
    filtered = scipy.fft.irfft(scipy.fft.rfft(padded) * (ratio / (1 + ratio)).astype(np.float32), points)
    filtered = filtered[200 : 200 + len(signal)]
    return filtered / max(float(np.sqrt(np.mean(np.square(filtered, dtype=float)))), 1e-30)
