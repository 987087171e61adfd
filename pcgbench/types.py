"""The vocabulary that every layer shares."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Signal = NDArray[np.floating[Any]]
Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]

# Every recording is converted to the rate of the 2016 corpus as it is read.
RATE_HZ = 2000

# Answers, coded as in the Challenge. A recording's label is NORMAL or ABNORMAL, or else one of the two below.
NORMAL, UNSURE, ABNORMAL = -1, 0, 1
LABEL_NAMES = {NORMAL: "normal", UNSURE: "unsure", ABNORMAL: "abnormal"}
# Recordings with these labels are answered, but train no classifier and enter no score by recording.
UNLABELLED, NOT_HEART = 2, 3


def is_scored(labels: Any) -> Any:
    """Which of `labels` are NORMAL or ABNORMAL."""
    return (labels == NORMAL) | (labels == ABNORMAL)
