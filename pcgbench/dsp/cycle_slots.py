"""The level of each part of each heart cycle, band by band."""

import numpy as np

from pcgbench.dsp.bands import FRAME_RATE_HZ, band_power, remove_rumble, values_at
from pcgbench.states import Segmentation
from pcgbench.types import Floats, Signal

EDGES_HZ = (25, 50, 80, 115, 160, 220, 300, 410, 560, 750)
# How many equal slots each state is cut into, and where they lie in the cycle.
SLOTS = (3, 8, 3, 10)
IN_S1, IN_SYSTOLE, IN_S2, IN_DIASTOLE = slice(0, 3), slice(3, 11), slice(11, 14), slice(14, 24)


def frames_db(signal: Signal) -> Floats:
    """Frames by bands, against the loud frames' total power, with a floor 70 dB below."""
    power = band_power(remove_rumble(signal), EDGES_HZ)
    return 10 * np.log10(power / (np.percentile(power.sum(axis=1), 90) + 1e-30) + 1e-7)


def slot_means(frames: Floats, edges_s: Floats) -> Floats:
    """The mean of `frames` between neighbouring `edges_s`, shaped (beats, slots, bands)."""
    integral = (frames.cumsum(axis=0) - frames / 2) / FRAME_RATE_HZ
    return np.diff(values_at(integral, edges_s), axis=1) / np.diff(edges_s)[..., None]


def by_state(frames: Floats, states: Segmentation) -> list[Floats]:
    """`slot_means` of every whole span of each state: a short clip has more of those than whole cycles."""
    inner = np.arange(1, len(states.states) - 1)
    spans = [inner[states.states[inner] == state] for state in range(1, 5)]
    return [
        slot_means(frames, np.linspace(states.bounds_s[own], states.bounds_s[own + 1], count + 1, axis=1))
        for own, count in zip(spans, SLOTS, strict=True)
    ]
