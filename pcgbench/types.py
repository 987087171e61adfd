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

# Labels and answers, coded as in the Challenge.
NORMAL, UNSURE, ABNORMAL = -1, 0, 1
LABEL_NAMES = {NORMAL: "normal", UNSURE: "unsure", ABNORMAL: "abnormal"}
