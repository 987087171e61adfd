"""Each part of the cycle against a quiet part of the same cycle, band by band.

A stethoscope's fixed frequency response, and the gain, cancel in such a difference of log powers.
"""

from dataclasses import dataclass

import numpy as np

from pcgbench.dsp.bands import FRAME_RATE_HZ, HEART_EDGES_HZ, heart_bands, values_at
from pcgbench.states import STATE_NAMES, Segmentation
from pcgbench.types import Floats, Signal

# How many equal slots each state is cut into, and where they lie in the cycle.
_SLOTS = (2, 5, 2, 6)
_S1, _SYSTOLE, _S2, _DIASTOLE, _MID_DIASTOLE = (
    slice(0, 2),
    slice(2, 7),
    slice(7, 9),
    slice(9, 15),
    slice(11, 13),
)
_MID_SYSTOLE = slice(4, 6)


@dataclass(frozen=True)
class Block:
    """Levels are in dB, at the `percentile` over beats: a murmur is in every beat, and noise only adds.

    Whatever lies further than `masking_db` below S1 and S2 counts as silence, so that the ringing of a
    quiet stethoscope does not pass for a murmur. `faint_*` is the median level of mid-diastole
    against S1 or S2. The `level_*` columns are plain medians, in which the stethoscope does not cancel.
    """

    percentile: float = 25.0
    masking_db: float = 20.0

    def names(self) -> list[str]:
        slots = [
            f"{state}{i + 1}"
            for state, count in zip(STATE_NAMES[1:], _SLOTS, strict=True)
            for i in range(count)
        ]
        contrasts = [
            f"{slot}_{low}hz" for slot in slots[_SYSTOLE] + slots[_DIASTOLE] for low in HEART_EDGES_HZ[1:-1]
        ]
        faint = [f"faint_{sound}_{low}hz" for sound in ("s1", "s2") for low in HEART_EDGES_HZ[:-2]]
        return contrasts + faint + [f"level_{slot}_{low}hz" for slot in slots for low in HEART_EDGES_HZ[:-1]]

    def __call__(self, signal: Signal, states: Segmentation) -> Floats:
        cycles = states.cycles_s()
        if not len(cycles):
            return np.full(len(self.names()), np.nan)
        levels = _slot_levels(10 * np.log10(heart_bands(signal)), cycles)
        low, median = np.percentile(levels, [self.percentile, 50], axis=0)
        mask = (low[_S1].max(axis=0) + low[_S2].max(axis=0)) / 2 - self.masking_db

        def against(slots: slice, quiet: slice) -> Floats:
            heard, floor = (
                10 ** (level / 10) + 10 ** (mask / 10) for level in (low[slots], low[quiet].mean(axis=0))
            )
            return 10 * np.log10(heard / floor)[:, 1:]

        faint = [
            (median[_MID_DIASTOLE].mean(axis=0) - median[sound].max(axis=0))[:-1] for sound in (_S1, _S2)
        ]
        parts = [against(_SYSTOLE, _MID_DIASTOLE), against(_DIASTOLE, _MID_SYSTOLE), *faint, median]
        return np.concatenate(parts, axis=None)


def _slot_levels(frames_db: Floats, cycles_s: Floats) -> Floats:
    """The mean level of each slot, shaped (beats, slots, bands)."""
    starts = [
        np.linspace(cycles_s[:, i], cycles_s[:, i + 1], n, endpoint=False, axis=1)
        for i, n in enumerate(_SLOTS)
    ]
    edges_s = np.hstack([*starts, cycles_s[:, 4:]])
    integral = (frames_db.cumsum(axis=0) - frames_db / 2) / FRAME_RATE_HZ
    return np.diff(values_at(integral, edges_s), axis=1) / np.diff(edges_s)[..., None]
