"""Log-mel spectrograms, and the windows of them that a network sees."""

import hashlib
from collections.abc import Sequence

import numpy as np
import scipy.fft
from numpy.lib.stride_tricks import sliding_window_view

from pcgbench.dsp.mel import mel_filters
from pcgbench.types import RATE_HZ, Floats, Ints, Signal

BANDS = 32
HOP_S = 0.02
_FRAME = 128  # 64 ms.
_FILTERS = mel_filters(bands=BANDS, fft_points=_FRAME, low_hz=15, high_hz=900).T
_FLOOR = 1e-7  # Of the recording's mean power: 70 dB down.
_MOST_KNOWN = 10_000  # About 1.3 GB, for recordings of 20 s.

_known: dict[bytes, Floats] = {}


def log_mel(signal: Signal) -> Floats:
    """Frames by bands, in bels from the recording's median frame, so that gain does not matter."""
    signal = np.pad(signal - signal.mean(), (0, max(0, _FRAME - len(signal)))).astype(np.float32)
    frames = sliding_window_view(signal, _FRAME)[:: round(HOP_S * RATE_HZ)]
    power = np.abs(scipy.fft.rfft(frames * np.hanning(_FRAME).astype(np.float32))) ** 2 @ _FILTERS
    power += _FLOOR * power.mean() + 1e-30
    return np.log10(power / np.median(power.mean(axis=1)))


def _remembered(signal: Signal) -> Floats:
    """`log_mel`, computed once for all the folds that hold the recording."""
    key = hashlib.sha256(np.ascontiguousarray(signal, np.float32).data).digest()
    if key not in _known:
        if len(_known) >= _MOST_KNOWN:
            _known.clear()
        _known[key] = log_mel(signal)
    return _known[key]


class Windows:
    """Windows of many recordings. A recording shorter than a window is repeated to fill it."""

    def __init__(self, audio: Sequence[Signal], seconds: float) -> None:
        self.frames = round(seconds / HOP_S)
        self._mels = [
            mel if len(mel) >= self.frames else np.resize(mel, (self.frames, BANDS))
            for mel in map(_remembered, audio)
        ]
        self._slack = np.array([len(mel) for mel in self._mels]) - self.frames

    def at(self, rows: Ints, shares: Floats) -> Floats:
        """Windows by frames by bands. A share of 0 is the start of the row's recording, and 1 its end."""
        starts = zip(rows, np.rint(shares * self._slack[rows]).astype(int), strict=True)
        return np.stack([self._mels[row][start : start + self.frames] for row, start in starts])

    def spread(self, rows: Ints, most: int) -> tuple[Ints, Floats]:
        """Arguments of `at` that cover each recording evenly, with at most `most` windows."""
        counts = np.minimum(1 + self._slack[rows] // self.frames, most)
        return rows.repeat(counts), np.concatenate([(np.arange(count) + 0.5) / count for count in counts])


def augmented(windows: Floats, targets: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """With a random gain and tilt, a masked stretch of time and of bands (SpecAugment), and mixup."""
    count, frames, bands = windows.shape
    gain, tilt = rng.normal(0, 0.2, (2, count, 1, 1))
    windows = windows + (gain + tilt * np.linspace(-1, 1, bands)).astype(np.float32)
    for window, mean in zip(windows, windows.mean(axis=1), strict=True):
        start, low = rng.integers(frames), rng.integers(bands)
        window[start : start + rng.integers(frames // 8 + 1)] = mean
        masked = slice(low, low + rng.integers(bands // 8 + 1))
        window[:, masked] = mean[masked]
    share = np.asarray(rng.beta(0.2, 0.2, count), np.float32)
    windows += share[:, None, None] * (windows[::-1] - windows)
    return windows, targets + share * (targets[::-1] - targets)
