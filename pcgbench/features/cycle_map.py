"""A picture of the typical cycle: 24 slots by 9 bands, each band against its own quietest slots.

The gain and a stethoscope's response cancel. The reference is wherever the cycle is quietest, since any
fixed place, such as mid-diastole, is where some murmur lies.
"""

from dataclasses import dataclass

import numpy as np
import scipy.ndimage

from pcgbench.dsp.bands import FRAME_RATE_HZ
from pcgbench.dsp.cycle_slots import (
    EDGES_HZ,
    IN_S1,
    IN_S2,
    SLOTS,
    beats_heard,
    by_state,
    filtered_and_shares,
    quantile,
)
from pcgbench.states import STATE_NAMES, Segmentation
from pcgbench.types import Floats, Signal

SLOT_NAMES = [
    f"{state}_{i + 1}" for state, count in zip(STATE_NAMES[1:], SLOTS, strict=True) for i in range(count)
]
_MANY_BEATS = 16


@dataclass(frozen=True)
class Block:
    """Two maps in dB. The first is a low `percentile` over beats: a murmur is in every beat, and noise adds.

    The second, `*_local`, is the median over beats of each against the cycle around it, which breathing
    hardly moves. What lies `masking_db` below the band's own heart sounds, or `range_db` below those of all
    bands, counts as silence. `fewness` falls with the number of beats, as the maps' own noise does.
    """

    percentile: float = 20.0
    masking_db: float = 30.0
    range_db: float = 60.0

    def names(self) -> list[str]:
        rows = [*SLOT_NAMES, *(f"{slot}_local" for slot in SLOT_NAMES)]
        return [f"{row}_{low}hz" for row in rows for low in EDGES_HZ[:-1]] + ["fewness"]

    def __call__(self, signal: Signal, states: Segmentation) -> Floats:
        if not len(states.cycles_s()):
            return np.full(len(self.names()), np.nan)
        power, rate_bpm = filtered_and_shares(signal)[1], states.heart_rate_bpm()
        levels = _over_beats(_db(power), states, self.percentile / 100)
        sounds = 10 ** ((levels[IN_S1].max(axis=0) + levels[IN_S2].max(axis=0)) / 20)
        mask = sounds / 10 ** (self.masking_db / 10) + sounds.sum() / 10 ** (self.range_db / 10)
        frames = _db(power + mask)
        around = scipy.ndimage.uniform_filter1d(frames, round(60 / rate_bpm * FRAME_RATE_HZ), axis=0)
        parts = [
            _above_quietest(_db(10 ** (levels / 10) + mask), slots=3),
            np.clip(_above_quietest(_over_beats(frames - around, states, 0.5), slots=6), -5, 15),
            min(beats_heard(states), _MANY_BEATS) ** -0.5,
        ]
        return np.concatenate(parts, axis=None)


def _db(power: Floats) -> Floats:
    return 10 * np.log10(power)


def _over_beats(frames: Floats, states: Segmentation, share: float) -> Floats:
    return np.vstack([quantile(part, share) for part in by_state(frames, states)])


def _above_quietest(levels: Floats, *, slots: int) -> Floats:
    return levels - np.sort(levels, axis=0)[:slots].mean(axis=0)
