"""The final score of the PhysioNet/CinC Challenge 2016 (Clifford 2016)."""

from typing import NamedTuple

import numpy as np

from pcgbench.types import ABNORMAL, NORMAL, UNSURE, Ints, Mask


class Score(NamedTuple):
    """In percent; NaN where a class is absent."""

    score: float
    sensitivity: float
    specificity: float


def is_right(labels: Ints, clean: Mask, answers: Ints) -> Mask:
    """`unsure` is right on a noisy recording and wrong on a clean one."""
    return (answers == labels) | ((answers == UNSURE) & ~clean)


def challenge_score(labels: Ints, clean: Mask, answers: Ints) -> Score:
    """The mean of sensitivity and specificity, with the quality weights of the scored set itself.

    Those weights are the clean and noisy shares of each class, so each rate reduces to a share of right
    answers.
    """
    right = is_right(labels, clean, answers)
    sensitivity, specificity = (
        100 * float(right[labels == label].mean()) if (labels == label).any() else np.nan
        for label in (ABNORMAL, NORMAL)
    )
    return Score((sensitivity + specificity) / 2, sensitivity, specificity)
