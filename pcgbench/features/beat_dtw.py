"""How unlike each beat is to the next, over the whole cycle and in each state.

Only neighbours are compared, so the values do not grow with the number of beats, as a medoid's do.
"""

from dataclasses import dataclass

import numpy as np

from pcgbench.dsp.bands import heart_bands, values_at
from pcgbench.dsp.filters import zscore
from pcgbench.dtw import pair_distances
from pcgbench.states import Segmentation
from pcgbench.types import Floats, Signal

# The columns of a cycle's bounds between which each part lies, and the points that it is resampled to.
_PARTS = {
    "cycle": (0, 4, 120),
    "s1": (0, 1, 24),
    "systole": (1, 2, 32),
    "s2": (2, 3, 24),
    "diastole": (3, 4, 60),
}
_ENVELOPES = ("all", "low", "high", "log")


@dataclass(frozen=True)
class Block:
    """The log of the `percentile` of DTW distances per point, for four envelopes."""

    percentile: float = 80.0

    def names(self) -> list[str]:
        return [f"{part}_{envelope}" for part in _PARTS for envelope in _ENVELOPES]

    def __call__(self, signal: Signal, states: Segmentation) -> Floats:
        cycles = states.cycles_s()
        if len(cycles) < 2:
            return np.full(len(self.names()), np.nan)
        power = heart_bands(signal)
        amplitudes = [
            np.sqrt(power[:, bands].sum(axis=1)) for bands in (slice(None), slice(0, 2), slice(2, 5))
        ]
        envelopes = np.column_stack([*amplitudes, np.log(power[:, :5]).mean(axis=1)])
        earlier = (np.arange(len(cycles) - 1) + len(cycles) * np.arange(len(_ENVELOPES))[:, None]).ravel()
        distances = []
        for start, end, points in _PARTS.values():
            times_s = np.linspace(cycles[:, start], cycles[:, end], points, axis=1)
            beats = zscore(values_at(envelopes, times_s).transpose(2, 0, 1)).reshape(-1, points)
            distances.append(
                pair_distances(beats, beats, earlier, earlier + 1, band=max(points // 10, 3)) / points
            )
        typical = np.percentile(np.reshape(distances, (-1, len(cycles) - 1)), self.percentile, axis=1)
        return np.log(typical + 0.01)
