"""The 20 interval and amplitude features of the Challenge's sample entry (Liu 2016).

As González Ortiz et al. (2016) use them: unrounded, ratios as fractions, SDs dividing by n.
"""

from dataclasses import dataclass

import numpy as np

from pcgbench.dsp.filters import resample
from pcgbench.states import Segmentation
from pcgbench.types import RATE_HZ, Floats, Signal

_RATE_HZ = 1000
_QUANTITIES = (
    *("rr_s", "s1_s", "s2_s", "systole_s", "diastole_s"),
    *("systole_per_rr", "diastole_per_rr", "systole_per_diastole"),
    *("amplitude_systole_per_s1", "amplitude_diastole_per_s2"),
)


@dataclass(frozen=True)
class Block:
    def names(self) -> list[str]:
        return [f"{quantity}_{statistic}" for quantity in _QUANTITIES for statistic in ("mean", "sd")]

    def __call__(self, signal: Signal, states: Segmentation) -> Floats:
        cycles = states.cycles(rate_hz=_RATE_HZ)
        if not len(cycles):
            return np.full(2 * len(_QUANTITIES), np.nan)
        lengths = np.maximum(np.diff(cycles), 1)
        s1, systole, s2, diastole = lengths.T / _RATE_HZ
        rr = s1 + systole + s2 + diastole
        magnitude = np.abs(resample(signal.astype(float), from_hz=RATE_HZ, to_hz=_RATE_HZ))
        amplitude = np.diff(np.append(0, magnitude.cumsum())[cycles]) / lengths
        quantities = [rr, s1, s2, systole, diastole, systole / rr, diastole / rr, systole / diastole]
        for quiet, sound in ((amplitude[:, 1], amplitude[:, 0]), (amplitude[:, 3], amplitude[:, 2])):
            plausible = quiet < sound
            quantities.append(quiet[plausible] / sound[plausible] if plausible.any() else np.zeros(1))
        return np.array([[quantity.mean(), quantity.std()] for quantity in quantities]).ravel()
