"""A third sound in every beat, as in a gallop."""

import numpy as np

from pcgbench.dsp.bands import band_power, remove_rumble
from pcgbench.dsp.cycle_slots import quantile
from pcgbench.prediction.stretches import Stretch
from pcgbench.types import RATE_HZ, Floats

_FRAME_HZ, _LONGEST_S, _FEWEST_CYCLES = 100, 12, 3
# The third peak rises above the dips on both sides and above the pauses, and is not far below the loudest.
_RISE_DB, _ABOVE_PAUSES_DB, _FAINTEST_DB = 6, 7, 18


def has_extra_sound(stretch: Stretch) -> bool:
    """Whether most beats have a low sound between S2 and the next S1, at a fixed time from either."""
    cycles = stretch.states.cycles(rate_hz=_FRAME_HZ)
    cycles = cycles[cycles[:, 4] < _LONGEST_S * _FRAME_HZ]
    if len(cycles) < _FEWEST_CYCLES:
        return False
    filtered = remove_rumble(stretch.signal[: _LONGEST_S * RATE_HZ])
    level_db = 10 * np.log10(band_power(filtered, (25, 110), window_s=0.048, frame_hz=_FRAME_HZ)[:, 0] + 1e-9)
    s1, systole, s2, diastole = np.median(np.diff(cycles), axis=0).round().astype(int)
    # From the middle of systole to that of the next, as the segmenter may take the third sound for S1 or S2.
    frames = np.arange(-(systole // 2), s2 + diastole + s1 + systole // 2)
    for onsets in (cycles[:, 2], cycles[:, 4] - s2 - diastole):
        typical_db = quantile(level_db.take(onsets[:, None] + frames, mode="clip"), 0.35)
        loud = typical_db > max(typical_db.max() - _FAINTEST_DB, quantile(typical_db, 0.3) + _ABOVE_PAUSES_DB)
        if np.sum(loud & (_rises(typical_db) > _RISE_DB)) > 2:
            return True
    return False


def _rises(levels: Floats) -> Floats:
    """The prominence of each value: its height above the higher dip on the ways to something louder."""
    rises = np.zeros(len(levels))
    for peak in np.flatnonzero(np.diff(np.sign(np.diff(levels))) < 0) + 1:
        ways = levels[peak::-1], levels[peak:]
        rises[peak] = levels[peak] - max(way[np.maximum.accumulate(way) <= way[0]].min() for way in ways)
    return rises
