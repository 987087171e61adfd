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
_SYSTOLE_RATIOS, _USUAL_BPM = (0.28, 0.40), (48, 170)
_PROBE_S = 8


def fault_of(reading: Reading, stretch: Stretch, analysis: Analysis, segmenter: Segmenter) -> str:
    """The reason to withhold `analysis`, if any, as judged on the take's longest `stretch`."""
    low, _, middle = band_power(stretch.signal, (25, 100, 200, 400), window_s=0.128, frame_hz=8).sum(axis=0)
    if low / 75 < middle / 200 * 10 ** (_LEAST_BASS_DB / 10):
        return REASONS["no_bass"]
    if reading.levels < _FEWEST_LEVELS:
        return REASONS["coarse"]
    if reading.rate_hz < FULL_BAND_RATE_HZ:
        return REASONS["no_treble"].format(reading.rate_hz / 2)
    states = stretch.states
    usual = _in_proportion(states) and _USUAL_BPM[0] < states.heart_rate_bpm() < _USUAL_BPM[1]
    if analysis.answer == UNSURE or not usual:
        for speed, name in ((2, "slowed"), (0.5, "sped_up")):
            length = round(speed * _PROBE_S * RATE_HZ)
            middle = stretch.signal[max(len(stretch.signal) - length, 0) // 2 :][:length]
            other = segmenter.segment(soxr.resample(middle, speed * RATE_HZ, RATE_HZ))
            margin = 0.15 if _in_proportion(states) else 0.05
            if _in_proportion(other) and other.confidence > max(states.confidence + margin, 0.65):
                return REASONS[name]
    return ""


def _in_proportion(states: Segmentation) -> bool:
    if not len(cycles := states.cycles_s()):
        return False
    ratio = np.median(cycles[:, 2] - cycles[:, 0]) / math.sqrt(60 / states.heart_rate_bpm())
    return bool(_SYSTOLE_RATIOS[0] < ratio < _SYSTOLE_RATIOS[1])
