"""The states of the heart cycle over a recording, whether annotated or decoded."""

from dataclasses import dataclass

import numpy as np

from pcgbench.types import Floats, Ints

# Numbered as in the CirCor annotations.
NOISE, S1, SYSTOLE, S2, DIASTOLE = range(5)
STATE_NAMES = ("noise", "s1", "systole", "s2", "diastole")


@dataclass(frozen=True)
class Segmentation:
    """Consecutive spans: span `i` is in `states[i]` from `bounds_s[i]` to `bounds_s[i + 1]`.

    The spans cover the recording from 0 to its end. `confidence` runs from 0 to 1, or is NaN if unknown.
    """

    bounds_s: Floats
    states: Ints
    confidence: float = float("nan")

    @classmethod
    def unusable(cls, duration_s: float) -> "Segmentation":
        """A recording in which no state could be told."""
        return cls(np.array([0.0, duration_s]), np.array([NOISE], dtype=np.int8), 0.0)

    def cycles_s(self) -> Floats:
        """One row per whole cycle: the onsets of S1, systole, S2, diastole and the span that follows.

        The first and last span are cut short by the ends of the recording, so they are in no cycle.
        """
        first = np.arange(1, len(self.states) - 4)
        spans = first[:, None] + np.arange(5)
        whole = (self.states[spans[:, :4]] == (S1, SYSTOLE, S2, DIASTOLE)).all(axis=1)
        return self.bounds_s[spans[whole]]

    def cycles(self, *, rate_hz: int) -> Ints:
        """`cycles_s` in samples."""
        return np.rint(self.cycles_s() * rate_hz).astype(np.int64)

    def heart_rate_bpm(self) -> float:
        """From the median whole cycle; NaN if there is none."""
        cycles = self.cycles_s()
        return float(60 / np.median(cycles[:, 4] - cycles[:, 0])) if len(cycles) else float("nan")
