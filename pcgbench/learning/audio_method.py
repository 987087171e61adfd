"""What a method that reads audio is given, and what it must offer."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol, Self

import numpy as np
import soxr

from pcgbench.learning.splitter import Split
from pcgbench.types import RATE_HZ, Floats, Ints, Mask, Signal


@dataclass(frozen=True)
class Recordings:
    """A training fold, with one item per recording in each field.

    `label` is -1 (normal) or 1 (abnormal). Recordings of one `group` belong on the same side of a split.
    """

    audio: Sequence[Signal]
    label: Ints
    clean: Mask
    population: np.ndarray
    group: np.ndarray

    def __len__(self) -> int:
        return len(self.label)


class AudioMethod(Protocol):
    """What `method._target_` in conf/model/ names. Each fold makes a new one.

    It may also have `details()`, which returns a JSON mapping of what it chose, for the run's record.
    """

    rate_hz: int

    def fit(self, train: Recordings, inner: Sequence[Split]) -> Self:
        """Learn from `train`. Each of `inner` is two arrays of positions in it: to fit, and to validate."""

    def decision(self, audio: Sequence[Signal]) -> Floats:
        """One finite number per recording, positive for abnormal."""


def at_rate(signal: Signal, rate_hz: float) -> Signal:
    """A writable copy of a stored recording, at `rate_hz`."""
    return np.array(signal) if rate_hz == RATE_HZ else soxr.resample(signal, RATE_HZ, rate_hz)
