"""How unevenly the beats follow one another, as logs of shares of the median cycle."""

from dataclasses import dataclass

import numpy as np

from pcgbench.states import Segmentation
from pcgbench.types import Floats, Signal

# About what the segmenter's 20 ms grid alone gives.
_FLOOR = 0.01


@dataclass(frozen=True)
class Block:
    """`rate_headroom` is 0 up to `adult_bpm`, and falls by one for each further beat a minute.

    It lets a model expect more variation of a fast heart, such as a child's.
    """

    adult_bpm: float = 95.0

    def names(self) -> list[str]:
        return ["step_median", "step_mean", "cycle_sd", "systole_sd", "bend_mean", "rate_headroom"]

    def __call__(self, signal: Signal, states: Segmentation) -> Floats:
        cycles = states.cycles_s()
        if len(cycles) < 3:
            return np.full(len(self.names()), np.nan)
        lengths, systoles = cycles[:, 4] - cycles[:, 0], cycles[:, 2] - cycles[:, 0]
        lengths /= np.median(lengths)
        # Breathing sways the rate smoothly, which the second difference nearly ignores.
        steps, bends = np.abs(np.diff(lengths)), np.abs(np.diff(lengths, 2))
        spreads = [
            np.median(steps),
            steps.mean(),
            lengths.std(),
            systoles.std() / systoles.mean(),
            bends.mean(),
        ]
        return np.append(np.log(np.add(spreads, _FLOOR)), min(self.adult_bpm - states.heart_rate_bpm(), 0))
