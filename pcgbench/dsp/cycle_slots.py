"""The level of each part of each heart cycle, band by band."""

from functools import lru_cache

import numpy as np

from pcgbench.dsp.bands import FRAME_RATE_HZ, band_power, remove_rumble, values_at
from pcgbench.states import DIASTOLE, S1, SYSTOLE, Segmentation
from pcgbench.types import Floats, Signal

EDGES_HZ = (25, 50, 80, 115, 160, 220, 300, 410, 560, 750)
# How many equal slots each state is cut into, and where they lie in the cycle.
SLOTS = (3, 8, 3, 10)
IN_S1, IN_SYSTOLE, IN_S2, IN_DIASTOLE = slice(0, 3), slice(3, 11), slice(11, 14), slice(14, 24)


def filtered_and_shares(signal: Signal) -> tuple[Signal, Floats]:
    """`signal` less rumble; and frames by bands of power against the loud frames' total, floored at -70 dB.

    The next block that asks gets the same arrays, so change neither.
    """
    return _filtered_and_shares(signal.astype(np.float32).tobytes())


@lru_cache(maxsize=1)
def _filtered_and_shares(samples: bytes) -> tuple[Signal, Floats]:
    filtered = remove_rumble(np.frombuffer(samples, dtype=np.float32))
    power = band_power(filtered, EDGES_HZ)
    return filtered, power / (quantile(power.sum(axis=1), 0.9) + 1e-30) + 1e-7


def by_state(frames: Floats, states: Segmentation) -> list[Floats]:
    """For each state, the mean of `frames` in each slot of each whole span, shaped (spans, slots, bands).

    A short clip has more whole spans than whole cycles.
    """
    integral = (frames.cumsum(axis=0) - frames / 2) / FRAME_RATE_HZ
    starts_s, lengths_s = states.bounds_s[1:-2, None], np.diff(states.bounds_s)[1:-1, None]
    parts: list[Floats] = []
    for state, count in enumerate(SLOTS, start=S1):
        own = np.equal(states.states[1:-1], state)
        ends = values_at(integral, starts_s[own] + lengths_s[own] * np.arange(count + 1) / count)
        parts.append((ends[:, 1:] - ends[:, :-1]) * count / lengths_s[own, None])
    return parts


def beats_heard(states: Segmentation) -> float:
    """The mean of the numbers of whole systoles and whole diastoles."""
    inner = states.states[1:-1]
    return float(np.sum((inner == SYSTOLE) | (inner == DIASTOLE)) / 2)


def quantile(values: Floats, share: float) -> Floats:
    """`np.quantile` along the first axis, whose overhead on a few dozen values is ten times this."""
    ordered, place = np.sort(values, axis=0), share * (len(values) - 1)
    below = int(place)
    return ordered[below] + (place - below) * (ordered[min(below + 1, len(values) - 1)] - ordered[below])
