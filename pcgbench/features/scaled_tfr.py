"""Each heart cycle's time-frequency representation, scaled to fixed sizes and pooled over the cycles."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pywt

from pcgbench.dsp.filters import butterworth
from pcgbench.dsp.tfr.autoregressive import autoregressive
from pcgbench.dsp.tfr.choi_williams import choi_williams
from pcgbench.dsp.tfr.scaling import scale_bilinear
from pcgbench.dsp.tfr.stft import stft
from pcgbench.dsp.tfr.stockwell import stockwell
from pcgbench.dsp.tfr.wavelet_packet import wavelet_packet
from pcgbench.errors import PcgError
from pcgbench.states import Segmentation
from pcgbench.types import RATE_HZ, Floats, Ints, Signal

TRANSFORMS = ("stft", "ar", "stockwell", "wavelet_packet", "choi_williams")

# Of the recording's RMS; keeps the logarithm finite.
_FLOOR = 1e-5
_SHORTEST_S = 0.05


@dataclass(frozen=True)
class Block:
    """Column `t{T}f{F}_{i}_{j}` is time `i` and frequency `j` at the size [T, F].

    Before scaling, a cycle has a point every `step_s` from its S1 onset and every `step_hz` from 0 to 1 kHz.
    The wavelet packet has its own grid: `2**level` bands, and a point every `2**level` samples. Windows reach
    into the neighbouring cycles. `window_s` serves stft, ar and choi_williams; `order` ar; `sigma`
    choi_williams. `normalise` gives the filtered recording unit RMS, and `log` precedes the scaling.
    """

    transform: str = "stft"
    sizes: Sequence[Sequence[int]] = ((28, 28),)
    highpass_hz: float = 50.0
    step_s: float = 0.016
    step_hz: float = 15.625
    window_s: float = 0.064
    order: int = 8
    wavelet: str = "db4"
    level: int = 5
    sigma: float = 1.0
    normalise: bool = True
    log: bool = True
    pooling: str = "mean"

    def __post_init__(self) -> None:
        window = round(self.window_s * RATE_HZ)
        requirements = {
            "transform": (self.transform in TRANSFORMS, f"one of {', '.join(TRANSFORMS)}"),
            "sizes": (
                _are_sizes(self.sizes),
                "a list of distinct [time, frequency] pairs, such as [[28, 28]]",
            ),
            "highpass_hz": (0 < self.highpass_hz < RATE_HZ / 2, "between 0 and 1000"),
            "step_s": (self.step_s >= 1 / RATE_HZ, "at least 0.0005"),
            "step_hz": (0 < self.step_hz <= RATE_HZ / 2, "between 0 and 1000"),
            "window_s": (window >= 4, "at least 0.002"),
            "order": (0 < self.order < window, "positive, and less than the samples in window_s"),
            "wavelet": (self.wavelet in pywt.wavelist(kind="discrete"), "a discrete wavelet, such as db4"),
            "level": (1 <= self.level <= 10, "from 1 to 10"),
            "sigma": (self.sigma > 0, "positive"),
            "pooling": (self.pooling in ("mean", "median"), "mean or median"),
        }
        for name, (met, requirement) in requirements.items():
            if not met:
                raise PcgError(f"scaled_tfr: {name} is {getattr(self, name)!r}. It must be {requirement}.")

    def names(self) -> list[str]:
        return [f"t{t}f{f}_{i}_{j}" for t, f in self.sizes for i in range(t) for j in range(f)]

    def __call__(self, signal: Signal, states: Segmentation) -> Floats:
        starts, stops = np.minimum(states.cycles(rate_hz=RATE_HZ)[:, [0, 4]], len(signal)).T
        starts, stops = starts[stops > starts], stops[stops > starts]
        if not len(starts) or len(signal) < _SHORTEST_S * RATE_HZ or signal.min() == signal.max():
            return np.full(sum(t * f for t, f in self.sizes), np.nan)
        filtered = butterworth(
            signal.astype(np.float64), "highpass", self.highpass_hz, order=6, rate_hz=RATE_HZ
        )
        rms = np.sqrt(np.mean(filtered**2))
        filtered = (filtered / rms).astype(np.float32)
        if self.transform == "wavelet_packet":
            step = bins = 2**self.level
        else:
            step, bins = round(self.step_s * RATE_HZ), int(RATE_HZ / 2 / self.step_hz) + 1

        def read(cycles: Ints, rows: Ints, columns: Ints) -> Floats:
            amplitudes = self._amplitudes(filtered, starts[cycles] + step * rows, columns)
            return np.log(amplitudes + _FLOOR) if self.log else amplitudes

        tables = scale_bilinear(read, -((starts - stops) // step), bins, self.sizes)
        pool = np.mean if self.pooling == "mean" else np.median
        values = np.concatenate([pool(table, axis=0).ravel() for table in tables])
        if self.normalise:
            return values
        return values + np.log(rms) if self.log else values * rms

    def _amplitudes(self, signal: Signal, centres: Ints, bins: Ints) -> Floats:
        points = (signal, centres, bins * self.step_hz)
        match self.transform:
            case "stft":
                return stft(*points, rate_hz=RATE_HZ, window_s=self.window_s)
            case "ar":
                return autoregressive(*points, rate_hz=RATE_HZ, window_s=self.window_s, order=self.order)
            case "stockwell":
                return stockwell(*points, rate_hz=RATE_HZ)
            case "choi_williams":
                return choi_williams(*points, rate_hz=RATE_HZ, window_s=self.window_s, sigma=self.sigma)
            case _:
                return wavelet_packet(signal, centres, bins, wavelet=self.wavelet, level=self.level)


def _are_sizes(sizes: Sequence[Sequence[int]]) -> bool:
    try:
        distinct = {(t, f) for t, f in sizes}
    except (TypeError, ValueError):
        return False
    return 0 < len(distinct) == len(sizes) and all(isinstance(n, int) and n > 0 for s in distinct for n in s)
