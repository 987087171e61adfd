"""Each heart cycle's time-frequency representation, scaled to fixed sizes and pooled over the cycles."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pywt

from pcgbench.dsp.filters import butterworth
from pcgbench.dsp.tfr.autoregressive import autoregressive
from pcgbench.dsp.tfr.choi_williams import distribution
from pcgbench.dsp.tfr.scaling import Scaling, Sizes
from pcgbench.dsp.tfr.stft import stft
from pcgbench.dsp.tfr.stockwell import stockwell
from pcgbench.dsp.tfr.wavelet_packet import wavelet_packet
from pcgbench.errors import PcgError
from pcgbench.states import Segmentation
from pcgbench.types import RATE_HZ, Floats, Ints, Signal

TRANSFORMS = ("stft", "ar", "stockwell", "wavelet_packet", "choi_williams")
_POWERS = ("ar", "choi_williams")

# Of the recording's RMS; keeps the logarithm finite.
_FLOOR = 1e-5
_SHORTEST_S = 0.05


class _Form(NamedTuple):
    """The settings that act after the transform."""

    sizes: Sizes
    normalise: bool
    log: bool
    power: bool
    unit_area: bool


@dataclass(frozen=True)
class Block:
    """Column `t{T}f{F}_{i}_{j}` is time `i` and frequency `j` at the size [T, F].

    Before scaling, a cycle has a point every `step_s` from its S1 onset and every `step_hz` from 0 to 1 kHz.
    The wavelet packet has its own grid: `2**level` bands, and a point every `2**level` samples. Windows reach
    into the neighbouring cycles. `window_s` serves stft, ar and choi_williams; `order` ar; `sigma`
    choi_williams. `normalise` gives the filtered recording unit RMS, and `log` precedes the scaling. With
    `power`, ar and choi_williams stay powers; otherwise their roots are taken. Without `unit_area`, the Hann
    window of stft and choi_williams peaks at 1, as the paper's equations do not scale it.

    Each of `variants` changes some of `sizes`, `normalise`, `log`, `power` and `unit_area`, and adds the
    columns `{name}_t{T}f{F}_{i}_{j}` from the same transform.
    """

    transform: str = "stft"
    sizes: Sizes = ((28, 28),)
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
    power: bool = False
    unit_area: bool = True
    variants: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)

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
            "variants": (
                _are_variants(self.variants),
                f"names with changes to {', '.join(_Form._fields)}, such as {{linear: {{log: false}}}}",
            ),
        }
        for name, (met, requirement) in requirements.items():
            if not met:
                raise PcgError(f"scaled_tfr: {name} is {getattr(self, name)!r}. It must be {requirement}.")

    def names(self) -> list[str]:
        return [
            f"{prefix}t{t}f{f}_{i}_{j}"
            for prefix, form in self._forms().items()
            for t, f in form.sizes
            for i in range(t)
            for j in range(f)
        ]

    def __call__(self, signal: Signal, states: Segmentation) -> Floats:
        forms = self._forms().values()
        sizes = [size for form in forms for size in form.sizes]
        starts, stops = np.minimum(states.cycles(rate_hz=RATE_HZ)[:, [0, 4]], len(signal)).T
        starts, stops = starts[stops > starts], stops[stops > starts]
        if not len(starts) or len(signal) < _SHORTEST_S * RATE_HZ or signal.min() == signal.max():
            return np.full(sum(t * f for t, f in sizes), np.nan)
        filtered = butterworth(
            signal.astype(np.float64), "highpass", self.highpass_hz, order=6, rate_hz=RATE_HZ
        )
        rms = np.sqrt(np.mean(filtered**2))
        if self.transform == "wavelet_packet":
            step = bins = 2**self.level
        else:
            step, bins = round(self.step_s * RATE_HZ), int(RATE_HZ / 2 / self.step_hz) + 1
        scaling = Scaling(-((starts - stops) // step), bins, sizes)
        cycles, rows, columns = scaling.points
        values = self._transform((filtered / rms).astype(np.float32), starts[cycles] + step * rows, columns)
        return np.concatenate([self._pooled(form, scaling, values, rms) for form in forms])

    def _forms(self) -> dict[str, _Form]:
        """By the prefix of their columns."""
        own = _Form(self.sizes, self.normalise, self.log, self.power, self.unit_area)
        return {"": own} | {f"{name}_": own._replace(**changes) for name, changes in self.variants.items()}

    def _pooled(self, form: _Form, scaling: Scaling, values: Floats, rms: float) -> Floats:
        degree = 2 if self.transform in _POWERS else 1
        if not form.unit_area and self.transform in ("stft", "choi_williams"):
            values = values * (round(self.window_s * RATE_HZ) / 2)
        if degree == 2 and not form.power:
            values, degree = np.sqrt(np.abs(values)), 1
        if form.log:
            values = np.log(np.abs(values) + _FLOOR**degree)
        if self.pooling == "mean":
            tables = scaling.mean(values, form.sizes)
        else:
            tables = [np.median(table, axis=0) for table in scaling.each(values, form.sizes)]
        pooled = np.concatenate(tables, axis=None)
        if form.normalise:
            return pooled
        return pooled + degree * np.log(rms) if form.log else pooled * rms**degree

    def _transform(self, signal: Signal, centres: Ints, bins: Ints) -> Floats:
        points = (signal, centres, bins * self.step_hz)
        match self.transform:
            case "stft":
                return stft(*points, rate_hz=RATE_HZ, window_s=self.window_s)
            case "ar":
                return autoregressive(*points, rate_hz=RATE_HZ, window_s=self.window_s, order=self.order) ** 2
            case "stockwell":
                return stockwell(*points, rate_hz=RATE_HZ)
            case "choi_williams":
                return distribution(*points, rate_hz=RATE_HZ, window_s=self.window_s, sigma=self.sigma)
            case _:
                return wavelet_packet(signal, centres, bins, wavelet=self.wavelet, level=self.level)


def _are_variants(variants: Any) -> bool:
    return isinstance(variants, Mapping) and all(
        isinstance(changes, Mapping)
        and set(changes) <= set(_Form._fields)
        and _are_sizes(changes.get("sizes", [[1, 1]]))
        for changes in variants.values()
    )


def _are_sizes(sizes: Sizes) -> bool:
    try:
        distinct = {(t, f) for t, f in sizes}
    except (TypeError, ValueError):
        return False
    return 0 < len(distinct) == len(sizes) and all(isinstance(n, int) and n > 0 for s in distinct for n in s)
