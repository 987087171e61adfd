"""How well found heart sounds agree with annotated ones."""

import numpy as np

from pcgbench.segmentation.frames import states_at
from pcgbench.states import NOISE, S1, S2, Segmentation
from pcgbench.types import Floats, Mask

# Onsets lie on grids of 10 or 20 ms, so a difference of exactly the tolerance is common.
_ROUNDING_S = 1e-9


def count_matches(
    found: Segmentation, reference: Segmentation, *, tolerance_s: float = 0.06
) -> tuple[int, int, int]:
    """True positives, false positives and false negatives among the onsets of S1 and S2.

    Onsets pair one to one. A found onset without a partner is not counted if it lies in a state-0 span of
    `reference`. State 0 in `found` excuses nothing. The start of the recording is not an onset.
    """
    hits = false_alarms = misses = 0
    for state in (S1, S2):
        onsets_s, expected_s = _onsets_s(found, state), _onsets_s(reference, state)
        paired = _paired(onsets_s, expected_s, tolerance_s)
        hits += int(paired.sum())
        misses += len(expected_s) - int(paired.sum())
        false_alarms += int((states_at(reference, onsets_s[~paired]) != NOISE).sum())
    return hits, false_alarms, misses


def f1(tp: int, fp: int, fn: int) -> float:
    """In percent; NaN if there was nothing to find and nothing was found."""
    return 200 * tp / (2 * tp + fp + fn) if tp + fp + fn else float("nan")


def _onsets_s(segmentation: Segmentation, state: int) -> Floats:
    states = segmentation.states
    return segmentation.bounds_s[1:-1][(states[1:] == state) & (states[:-1] != state)]


def _paired(onsets_s: Floats, expected_s: Floats, tolerance_s: float) -> Mask:
    """Which onsets have a partner. On a line, taking the earliest free partner pairs the most."""
    paired = np.zeros(len(onsets_s), dtype=bool)
    reach_s = tolerance_s + _ROUNDING_S
    free = 0
    for index, onset_s in enumerate(onsets_s):
        while free < len(expected_s) and expected_s[free] < onset_s - reach_s:
            free += 1
        if free < len(expected_s) and expected_s[free] <= onset_s + reach_s:
            paired[index] = True
            free += 1
    return paired
