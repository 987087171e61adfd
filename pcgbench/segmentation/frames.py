"""Between spans in seconds and one state per frame."""

import numpy as np

from pcgbench.states import Segmentation
from pcgbench.types import Floats, Ints


def states_at(segmentation: Segmentation, times_s: Floats) -> Ints:
    """The state at each time. The first and last span reach beyond the ends of the recording."""
    return segmentation.states[np.searchsorted(segmentation.bounds_s[1:-1], times_s, side="right")]


def from_frames(
    states: Ints, *, frame_hz: int, duration_s: float, confidence: float = float("nan")
) -> Segmentation:
    """Join frames into spans. Frame `i` starts at `i / frame_hz`, and must start inside the recording."""
    starts = np.flatnonzero(np.diff(states, prepend=-1))
    return Segmentation(np.append(starts / frame_hz, duration_s), states[starts].astype(np.int8), confidence)
