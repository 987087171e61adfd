"""The grid of tempos that the decoder chooses from. A tempo is a heart rate and a length of systole."""

from functools import cache
from typing import NamedTuple

import numpy as np

from pcgbench.segmentation.adaptive.bands import FRAME_HZ
from pcgbench.types import Floats, Ints

_LONGEST_S = 2.0


class Tempos(NamedTuple):
    """Log probabilities for `decode`. The last axis of each array runs over tempos."""

    log_durations: Floats  # S1 to diastole, by length in frames, by tempo
    neighbours: Ints  # the tempos that the previous beat may have had
    log_steps: Floats  # the cost of coming from each of them


@cache
def tempos() -> Tempos:
    """From 38 to 230 beats a minute, each with systoles around the usual one for that rate."""
    rate, offset = (grid.ravel() for grid in np.indices((20, len((-0.27, -0.135, 0, 0.135, 0.27)))))
    cycle_s = 60 / np.geomspace(38, 230, 20)[rate]
    log_offset = np.array((-0.27, -0.135, 0, 0.135, 0.27))[offset]
    # From the onset of S1 to that of S2. Like the QT interval, it goes with the root of the cycle.
    interval_s = np.minimum(0.33 * np.sqrt(cycle_s) * np.exp(log_offset), 0.68 * cycle_s)
    s1_s = np.minimum(0.128, 0.55 * interval_s)
    s2_s = np.minimum(0.1, np.minimum(0.45 * interval_s, 0.55 * (cycle_s - interval_s)))
    diastole_s = cycle_s - interval_s - s2_s

    frames = np.arange(round(_LONGEST_S * FRAME_HZ) + 1)[:, None]

    def bell(mean_s: Floats, sd: Floats | float) -> Floats:
        distance = (frames - mean_s * FRAME_HZ) / sd
        density = (
            (np.exp(-0.5 * distance**2) + 0.01 * np.exp(-0.125 * distance**2))
            * (np.abs(distance) < 6)
            * (frames > 0)
        )
        return density / density.sum(axis=0)

    # Early beats, pauses and fibrillation change the diastole alone.
    spread = np.log(np.maximum(frames, 1) / (diastole_s * FRAME_HZ)) / 0.45
    irregular = np.exp(-0.5 * spread**2) / np.maximum(frames, 1) * (frames > 0)
    diastole = bell(diastole_s, 0.06 * cycle_s * FRAME_HZ) * (1 - 0.03)
    diastole += 0.03 * irregular / irregular.sum(axis=0)
    with np.errstate(divide="ignore"):
        log_durations = np.log([bell(s1_s, 1.0), bell(interval_s - s1_s, 0.9), bell(s2_s, 1.0), diastole])
    log_durations[1] -= 0.3 * 0.5 * (log_offset / 0.13) ** 2

    moves = np.array([(0, 0), (-1, 0), (1, 0), (0, -1), (0, 1)])
    neighbours = np.clip(rate + moves[:, :1], 0, rate.max()) * (offset.max() + 1)
    neighbours += np.clip(offset + moves[:, 1:], 0, offset.max())
    return Tempos(log_durations.astype(np.float32), neighbours, -2.5 * np.array([0, 1, 1, 2.0, 2.0]))
