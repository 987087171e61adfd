"""Fitted reasons to withhold a verdict, as plain arrays."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pcgbench.learning.scorers import Scorer
from pcgbench.types import Floats, Ints


@dataclass(frozen=True)
class Check:
    """Fails where `scorer` is positive and the classifier's log-odds lie above `lowest`, up to `highest`."""

    name: str
    scorer: Scorer
    lowest: float = -1e30
    highest: float = 1e30


def first_failed(checks: Sequence[Check], X: Floats, decision: Floats) -> Ints:
    """For each row the position of the first check that it fails, or -1. A row with a gap fails the first."""
    failed, known = np.full(len(X), -1), np.isfinite(X).all(axis=1)
    for index, check in enumerate(checks):
        rows = np.flatnonzero(known & (failed < 0) & (decision > check.lowest) & (decision <= check.highest))
        failed[rows[check.scorer(X[rows]) > 0]] = index
    return np.where(known, failed, 0)
