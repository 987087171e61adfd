"""A pool of 74 time and frequency features that holds the seven of Bouril et al. (2016).

The paper lists only those seven. The rest are the same measures for the other states and bands.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pcgbench.dsp.filters import butterworth
from pcgbench.states import STATE_NAMES, Segmentation
from pcgbench.types import RATE_HZ, Floats, Ints, Signal

Band = tuple[int, int]

_STATES = STATE_NAMES[1:]
BANDS_HZ = (
    (25, 50),
    (50, 100),
    (50, 250),
    (100, 300),
    (150, 350),
    (200, 400),
    (300, 500),
    (400, 600),
    (600, 800),
)
PAPER_BANDS_HZ = ((100, 300), (150, 350), (200, 400))
_BAND_RATIOS = (((100, 300), (200, 400)), ((50, 250), (150, 350)), ((25, 50), (50, 100)))
_TIMINGS = (
    *(f"{state}_s" for state in _STATES),
    "rr_s",
    "systole_per_rr",
    "diastole_per_rr",
    "systole_per_diastole",
)
_LEVELS = (
    *(f"{state}_peak" for state in _STATES),
    *(f"{state}_amplitude" for state in _STATES),
    "quiet_amplitude_max",
    "s1_per_s2_peak",
)


@dataclass(frozen=True)
class Block:
    """`log` takes the logarithm of amplitudes, powers and their ratios, which span decades.

    `causal` filters run forward only, which delays each band against the states. Without `pool`, only the
    three bands that the paper names are measured.
    """

    filter_order: int = 4
    log: bool = True
    causal: bool = True
    pool: bool = True

    def names(self) -> list[str]:
        bands_hz, ratios = self._bands()
        return [
            *(f"{timing}_{statistic}" for statistic in ("mean", "sd") for timing in _TIMINGS),
            *_LEVELS,
            *(f"{state}_power_{low}_{high}" for low, high in bands_hz for state in _STATES),
            *(f"{state}_ratio_{a}_{b}_to_{c}_{d}" for (a, b), (c, d) in ratios for state in _STATES),
        ]

    def _bands(self) -> tuple[Sequence[Band], Sequence[tuple[Band, Band]]]:
        return (BANDS_HZ, _BAND_RATIOS) if self.pool else (PAPER_BANDS_HZ, _BAND_RATIOS[:1])

    def __call__(self, signal: Signal, states: Segmentation) -> Floats:
        cycles = np.minimum(states.cycles(rate_hz=RATE_HZ), len(signal) - 1)
        if not len(cycles):
            return np.full(len(self.names()), np.nan)
        lengths_s = np.maximum(np.diff(cycles), 1) / RATE_HZ
        rr, systole, diastole = lengths_s.sum(axis=1), lengths_s[:, 1], lengths_s[:, 3]
        timings = np.column_stack([lengths_s, rr, systole / rr, diastole / rr, systole / diastole])

        signal = signal.astype(float)
        magnitude = np.abs(signal)
        peaks = _trimmed_mean(_per_state(np.maximum, magnitude, cycles), 0.1) + 1e-12
        amplitude = (_per_state(np.add, magnitude, cycles) / (lengths_s * RATE_HZ)).mean(axis=0)
        (bands_hz, ratios), power = self._bands(), {}
        for band in bands_hz:
            filtered = butterworth(
                signal, "bandpass", band, order=self.filter_order, rate_hz=RATE_HZ, causal=self.causal
            )
            power[band] = _per_state(np.add, filtered**2, cycles) / (lengths_s * RATE_HZ) + 1e-24
        levels = np.concatenate(
            [
                peaks,
                amplitude,
                [max(amplitude[1], amplitude[3]), peaks[0] / peaks[2]],
                *(_trimmed_mean(power[band], 0.2) for band in bands_hz),
                *((power[first] / power[second]).mean(axis=0) for first, second in ratios),
            ]
        )
        return np.concatenate(
            [timings.mean(axis=0), timings.std(axis=0), np.log(levels + 1e-24) if self.log else levels]
        )


def _per_state(reduce: np.ufunc, values: Floats, cycles: Ints) -> Floats:
    return reduce.reduceat(values, cycles.ravel()).reshape(-1, 5)[:, :4]


def _trimmed_mean(values: Floats, share: float) -> Floats:
    """As MATLAB's `trimmean`: `share` is what both tails lose together."""
    cut = int(np.ceil(len(values) * share / 2 - 0.5))
    return np.sort(values, axis=0)[cut : len(values) - cut].mean(axis=0)
