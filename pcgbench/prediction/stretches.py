"""The stretches of a take in which there is a heartbeat to follow."""

from dataclasses import dataclass

import numpy as np

from pcgbench.segmentation import Segmenter
from pcgbench.states import DIASTOLE, NOISE, Segmentation
from pcgbench.types import RATE_HZ, Ints, Mask, Signal

# A shorter gap, such as a cough, leaves a stretch whole. A shorter stretch between gaps is chance.
_GAP_S, _SHORTEST_S = 2.0, 3.0
_SHORTEST_PADDING_S = 0.2


@dataclass(frozen=True)
class Stretch:
    """The part of a take that begins at sample `start`. The times of its `states` count from there."""

    start: int
    signal: Signal
    states: Segmentation

    @property
    def span_s(self) -> tuple[float, float]:
        return self.start / RATE_HZ, (self.start + len(self.signal)) / RATE_HZ

    def part(self, first: int, last: int, segmenter: Segmenter | None = None) -> "Stretch":
        """Between two of its samples, with the states that it has there, or else segmented anew."""
        signal, bounds_s = self.signal[first:last], self.states.bounds_s - first / RATE_HZ
        if segmenter:
            return Stretch(self.start + first, signal, segmenter.segment(signal))
        bounds_s = bounds_s.clip(0, len(signal) / RATE_HZ)
        kept = np.diff(bounds_s) > 1e-6
        bounds_s = np.append(bounds_s[:-1][kept], bounds_s[-1])
        states = Segmentation(bounds_s, self.states.states[kept], self.states.confidence)
        return Stretch(self.start + first, signal, states)


def find_stretches(signal: Signal, segmenter: Segmenter) -> list[Stretch]:
    """Leave out padding, and the gaps in which `segmenter` hears only noise. With no beat, all is one."""
    first, last = _padding(signal), len(signal) - _padding(signal[::-1])
    whole = Stretch(first, signal[first:last], segmenter.segment(signal[first:last]))
    bounds_s = whole.states.bounds_s
    gaps = (whole.states.states == NOISE) & (np.diff(bounds_s) >= _GAP_S)
    spans = [span for span in bounds_s[runs_of(~gaps)] * RATE_HZ if np.ptp(span) >= _SHORTEST_S * RATE_HZ]
    if not gaps.any() or not spans:
        return [whole]
    return [whole.part(round(start), round(end), segmenter) for start, end in spans]


def joined_states(stretches: list[Stretch], duration_s: float) -> Segmentation:
    """The states along the whole take, with noise between the stretches, whose confidence it has."""
    onsets_s, states = [0.0], [NOISE]
    for each in stretches:
        onsets_s += [*(each.span_s[0] + each.states.bounds_s[:-1]), each.span_s[1]]
        states += [*each.states.states, NOISE]
        # No S1 marks the end of this diastole, so it must not complete a cycle.
        if states[-2] == DIASTOLE and onsets_s[-1] < duration_s:
            states[-2] = NOISE
    kept = np.diff([*onsets_s, duration_s]) > 0
    kept[kept] = np.diff(np.array(states)[kept], prepend=-1) != 0
    confidence = np.average(
        [each.states.confidence for each in stretches], weights=[len(each.signal) for each in stretches]
    )
    bounds_s = np.append(np.array(onsets_s)[kept], duration_s)
    return Segmentation(bounds_s, np.array(states, np.int8)[kept], float(confidence))


def runs_of(mask: Mask) -> Ints:
    """A row for each run of true values: its first position, and the one after its last."""
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)


def _padding(signal: Signal) -> int:
    """How many samples of digital silence `signal` begins with."""
    count = int(np.argmax(np.abs(signal - signal[0]) > 1e-4 * np.ptp(signal)))
    return count if count >= _SHORTEST_PADDING_S * RATE_HZ else 0
