"""Short-time power in frequency bands."""

from collections.abc import Sequence

import numpy as np
import scipy.fft
from numpy.lib.stride_tricks import sliding_window_view

from pcgbench.types import RATE_HZ, Floats, Signal

FRAME_RATE_HZ = 200
HEART_EDGES_HZ = (25, 50, 90, 150, 250, 400, 620)
_FRAMES_PER_BATCH = 8192


def band_power(
    signal: Signal,
    edges_hz: Sequence[float] | Floats,
    *,
    window_s: float = 0.032,
    frame_hz: int = FRAME_RATE_HZ,
) -> Floats:
    """Power between neighbouring `edges_hz`, shaped (frames, bands). The first frame is centred at 0 s."""
    width, hop = round(window_s * RATE_HZ), RATE_HZ // frame_hz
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


def values_at(frames: Floats, times_s: Floats) -> Floats:
    """`frames`, linearly interpolated at `times_s`; the bands form a last axis."""
    position = np.clip(times_s * FRAME_RATE_HZ, 0, len(frames) - 1.001)
    index = position.astype(int)
    share = (position - index)[..., None]
    return frames[index] * (1 - share) + frames[index + 1] * share


def heart_bands(signal: Signal) -> Floats:
    """Power in the bands of `HEART_EDGES_HZ`, as a share of their mean total, with a floor at -60 dB."""
    power = band_power(remove_rumble(signal), HEART_EDGES_HZ)
    return power / (power.sum(axis=1).mean() + 1e-30) + 1e-6


def remove_rumble(signal: Signal, *, cutoff_hz: float = 25) -> Signal:
    """Zero-phase high-pass at unit RMS. Strong infrasound would otherwise leak into every band."""
    points = scipy.fft.next_fast_len(len(signal) + 400, real=True)
    padded = np.pad(
        signal.astype(np.float32), (200, points - len(signal) - 200), mode="reflect", reflect_type="odd"
    )
    padded[:200] *= np.linspace(0, 1, 200) ** 2
    padded[len(signal) + 200 :] *= np.linspace(1, 0, points - len(signal) - 200) ** 2
    square = np.square(scipy.fft.rfftfreq(points, 1 / RATE_HZ) / cutoff_hz)
    ratio = square * square * square  # A power takes ten times as long.
    filtered = scipy.fft.irfft(scipy.fft.rfft(padded) * (ratio / (1 + ratio)).astype(np.float32), points)
    filtered = filtered[200 : 200 + len(signal)]
    return filtered / max(float(np.sqrt(np.mean(np.square(filtered, dtype=float)))), 1e-30)
