"""One verdict on a subject from those on the subject's recordings. The same fixed rule for every method."""

import numpy as np

from pcgbench.types import ABNORMAL, NORMAL, UNSURE, Floats, Ints


def subject_verdict(answers: Ints, decisions: Floats) -> tuple[int, int]:
    """The answer, and the position of the recording that decided it. `decisions` are log-odds, or NaN.

    Abnormal if any recording is; otherwise normal only if most recordings are.
    """
    if (answers == ABNORMAL).any():
        answer = ABNORMAL
    else:
        answer = NORMAL if (answers == NORMAL).mean() > 0.5 else UNSURE
    agreeing = np.flatnonzero(answers == answer)
    return answer, int(agreeing[np.nan_to_num(decisions[agreeing], nan=-np.inf).argmax()])
