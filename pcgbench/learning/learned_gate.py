"""A quality gate that learns its threshold in the training fold."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np

from pcgbench.errors import PcgError
from pcgbench.learning.unsure import Evidence, QualityGate
from pcgbench.score import challenge_score
from pcgbench.types import UNSURE, Ints, Mask

# From the top, so that a tie goes to the fewest unsure answers.
_THRESHOLDS = np.arange(100, 0, -1) / 100


class LearnedGate(QualityGate):
    """`threshold_` is the best on the training rows by `criterion`.

    "f1" finds the noisy recordings best, whatever the classifier says. "score" is the Challenge's, which pays
    for unsure only where the classifier would be wrong, and so lets most noise through.
    """

    def __init__(
        self, estimator: Any, columns: Sequence[str] = ("quality",), criterion: str = "score"
    ) -> None:
        super().__init__(estimator, columns)
        self.criterion = criterion

    def fit(self, evidence: Evidence, y: Ints, clean: Mask) -> Self:
        if self.criterion not in ("f1", "score"):
            raise PcgError(f"unsure.rule.criterion is {self.criterion!r}. Choose 'f1' or 'score'.")
        super().fit(evidence, y, clean)
        chance = self._chance(evidence)

        def merit(threshold: float) -> float:
            unsure = chance > threshold
            if self.criterion == "score":
                return challenge_score(y, clean, np.where(unsure, UNSURE, evidence.answers)).score
            return 2 * np.sum(unsure & ~clean) / max(unsure.sum() + np.sum(~clean), 1)

        self.threshold_ = float(max(_THRESHOLDS, key=merit))
        return self

    def answer(self, evidence: Evidence) -> Ints:
        return np.where(self._chance(evidence) > self.threshold_, UNSURE, evidence.answers)

    def details(self) -> dict[str, Any]:
        return super().details() or {"gate_threshold": self.threshold_}
