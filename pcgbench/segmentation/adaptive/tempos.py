"""The grid of tempos that the decoder chooses from. A tempo is a heart rate and a length of systole."""

from functools import cache
from typing import NamedTuple

import numpy as np

from pcgbench.segmentation.adaptive.bands import FRAME_HZ
from pcgbench.types import Floats, Ints

# 96 tempos in all, which fills whole vectors in the decoder.
_RATES_BPM = np.geomspace(39, 225, 16)
# Logarithms of the ratio to the usual time from S1 to S2, and what each costs per beat.
_SYSTOLE_OFFSETS = np.linspace(-0.28, 0.28, 6)
_SYSTOLE_COSTS = 9 * _SYSTOLE_OFFSETS**2
# Steps on the grid from one beat to the next, in rate and in systole, and their costs.
_MOVES = np.array([(0, 0), (-1, 0), (1, 0), (0, -1), (0, 1)])
_MOVE_COSTS = np.array([0.0, 4.0, 4.0, 8.0, 8.0])
_IRREGULAR_SHARE = 0.03
_FRAMES = np.arange(2 * FRAME_HZ + 1)[:, None]


class Tempos(NamedTuple):
    """The arguments of `decode` that describe rhythm."""

    log_durations: Floats
    neighbours: Ints
    log_steps: Floats


def usual_interval_s(cycle_s: Floats) -> Floats:
    """From the onset of S1 to that of S2. Like the QT interval, it goes with the root of the cycle."""
    return 0.33 * np.sqrt(cycle_s)


@cache
def tempos() -> Tempos:
    """Every rate, each with systoles around the usual one for that rate."""
    grid = (len(_RATES_BPM), len(_SYSTOLE_OFFSETS))
    rate, offset = np.indices(grid).reshape(2, -1)
    cycle_s = 60 / _RATES_BPM[rate]
    interval_s = np.minimum(usual_interval_s(cycle_s) * np.exp(_SYSTOLE_OFFSETS[offset]), 0.68 * cycle_s)
    s1_s = np.minimum(0.128, 0.55 * interval_s)
    s2_s = np.minimum(0.1, np.minimum(0.45 * interval_s, 0.55 * (cycle_s - interval_s)))
    diastole_s = cycle_s - interval_s - s2_s

    # Early beats, pauses and fibrillation change the diastole alone.
    diastole = (1 - _IRREGULAR_SHARE) * _bell(diastole_s, 0.045 * cycle_s)
    diastole += _IRREGULAR_SHARE * _log_normal(diastole_s, 0.45)
    systole = _bell(interval_s - s1_s, 0.018) * np.exp(-_SYSTOLE_COSTS[offset])
    with np.errstate(divide="ignore"):
        log_durations = np.log([_bell(s1_s, 0.02), systole, _bell(s2_s, 0.02), diastole])
    neighbours = np.ravel_multi_index((rate + _MOVES[:, :1], offset + _MOVES[:, 1:]), grid, mode="clip")
    return Tempos(log_durations.astype(np.float32), np.asarray(neighbours), -_MOVE_COSTS)


def _bell(mean_s: Floats, sd_s: Floats | float) -> Floats:
    """A Gaussian with slightly heavy tails, cut at six SD."""
    distance = (_FRAMES / FRAME_HZ - mean_s) / sd_s
    density = np.exp(-(distance**2) / 2) + 0.01 * np.exp(-(distance**2) / 8)
    return _normalised(density * (np.abs(distance) < 6))


def _log_normal(median_s: Floats, spread: float) -> Floats:
    lengths_s = np.maximum(_FRAMES, 1) / FRAME_HZ
    return _normalised(np.exp(-0.5 * (np.log(lengths_s / median_s) / spread) ** 2) / lengths_s)


def _normalised(density: Floats) -> Floats:
    density = density * (_FRAMES > 0)
    return density / density.sum(axis=0)
