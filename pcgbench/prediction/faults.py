"""Faults of the recorder or the file, under which a verdict would mislead."""

import math

import numpy as np
import soxr

from pcgbench.dsp.bands import band_power
from pcgbench.inputs.audio.reading import FULL_BAND_RATE_HZ, Reading
from pcgbench.prediction.model import Analysis
from pcgbench.prediction.stretches import Stretch
from pcgbench.prediction.wording import REASONS
from pcgbench.segmentation import Segmenter
from pcgbench.states import Segmentation
from pcgbench.types import RATE_HZ, UNSURE

_FEWEST_LEVELS = 48
# The power per hertz from 25 to 100 Hz, against that from 200 to 400 Hz. Hearts give over -13 dB.
_LEAST_BASS_DB = -18
# From S1 to S2, over the root of the cycle, in seconds. Twice or half the speed moves it by a factor of 1.4.
_USUAL_RATIO, _RATIO_SPREAD, _USUAL_BPM = 0.34, 0.06, (48, 170)
_PROBE_S, _SHORTEST_S, _CLEAR = 8, 4, 0.7


def fault_of(reading: Reading, stretch: Stretch, analysis: Analysis, segmenter: Segmenter) -> str:
    """The reason to withhold `analysis`, if any, as judged on the take's longest `stretch`."""
    low, _, middle = band_power(stretch.signal, (25, 100, 200, 400), window_s=0.128, frame_hz=8).sum(axis=0)
    if low / 75 < middle / 200 * 10 ** (_LEAST_BASS_DB / 10):
        return REASONS["no_bass"]
    if reading.levels < _FEWEST_LEVELS:
        return REASONS["coarse"]
    if reading.rate_hz < FULL_BAND_RATE_HZ:
        return REASONS["no_treble"].format(reading.rate_hz / 2)
    usual = _oddness(stretch.states) < 1 and _USUAL_BPM[0] < stretch.states.heart_rate_bpm() < _USUAL_BPM[1]
    if (usual and analysis.answer != UNSURE) or len(stretch.signal) < _SHORTEST_S * RATE_HZ:
        return ""
    # The odder the heart's proportions, the less better another speed has to sound.
    needed = max(
        stretch.states.confidence + np.interp(_oddness(stretch.states), (0.8, 1.7), (0.15, -0.05)), _CLEAR
    )
    for speed, name in ((2, "slowed"), (0.5, "sped_up")):
        length = round(speed * _PROBE_S * RATE_HZ)
        excerpt = stretch.signal[max(len(stretch.signal) - length, 0) // 2 :][:length]
        other = segmenter.segment(soxr.resample(excerpt, speed * RATE_HZ, RATE_HZ))
        if _oddness(other) < 1 and other.confidence > needed:
            return REASONS[name]
    return ""


def _oddness(states: Segmentation) -> float:
    """Under 1 where systole is as long as a heart's is at that rate."""
    if not len(cycles := states.cycles_s()):
        return math.inf
    ratio = np.median(cycles[:, 2] - cycles[:, 0]) / math.sqrt(60 / states.heart_rate_bpm())
    return abs(float(ratio) - _USUAL_RATIO) / _RATIO_SPREAD
