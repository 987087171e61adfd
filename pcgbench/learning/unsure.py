"""Rules that turn some of a classifier's answers into `unsure`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from sklearn.base import BaseEstimator, clone
from sklearn.cluster import KMeans

from pcgbench.score import challenge_score
from pcgbench.types import ABNORMAL, NORMAL, UNSURE, Floats, Ints, Mask


@dataclass(frozen=True)
class Evidence:
    """What a rule may go by: the classifier's input, its output, and the rule's own `columns`.

    `findings` are the classifier's log-odds of each finding, if it has several. `kind` is "real" or the
    kind of a training copy.
    """

    selected: Floats
    decision: Floats
    answers: Ints
    own: Floats
    findings: Mapping[str, Floats] = field(default_factory=dict)
    kind: np.ndarray | None = None


class Rule(BaseEstimator):
    """Leaves the classifier's answers as they are."""

    columns: Sequence[str] = ()

    def fit(self, evidence: Evidence, y: Ints, clean: Mask) -> "Rule":
        """Unlike a classifier, a rule also sees the rows labelled `UNLABELLED` or `NOT_HEART`."""
        return self

    def set_aside(self, own: Floats) -> Mask:
        """The training rows to keep from the classifier, going by their `columns`. Asked before `fit`."""
        return np.zeros(len(own), dtype=bool)

    def answer(self, evidence: Evidence) -> Ints:
        return evidence.answers

    def details(self) -> dict[str, Any]:
        """What was fitted, for the run's record."""
        return {}


class TwoMeans(Rule):
    """The smaller of two k-means clusters is unsure (the cycle-spectra paper).

    The paper's cluster held a few failed recordings. One above `largest_share` of the training fold is a
    kind of heart or stethoscope rather than a failure, and then nothing is unsure.
    """

    def __init__(self, largest_share: float = 0.1, random_state: int = 0) -> None:
        self.largest_share = largest_share
        self.random_state = random_state

    def fit(self, evidence: Evidence, y: Ints, clean: Mask) -> "TwoMeans":
        X = evidence.selected
        self.means_ = KMeans(2, n_init=3, random_state=self.random_state).fit(X)
        sizes = np.bincount(self.means_.labels_, minlength=2)
        self.smaller_, self.share_ = int(sizes.argmin()), float(sizes.min() / len(X))
        return self

    def answer(self, evidence: Evidence) -> Ints:
        in_smaller = self.means_.predict(evidence.selected) == self.smaller_
        return np.where(in_smaller & (self.share_ <= self.largest_share), UNSURE, evidence.answers)

    def details(self) -> dict[str, Any]:
        return {"smaller_cluster_share": self.share_}


class ZeroCluster(Rule):
    """A recording whose `columns` are all zero is unsure, and does not train the classifier.

    This is the cluster that the cycle-spectra paper reports. 2-means need not find it, so it is taken
    directly; `details` has the share of the fold that 2-means puts nearer to zero.
    """

    def __init__(self, columns: Sequence[str], random_state: int = 0) -> None:
        self.columns = columns
        self.random_state = random_state

    def set_aside(self, own: Floats) -> Mask:
        return np.asarray(~own.any(axis=1))

    def fit(self, evidence: Evidence, y: Ints, clean: Mask) -> "ZeroCluster":
        means = KMeans(2, n_init=3, random_state=self.random_state).fit(evidence.selected)
        lower, zero = (
            means.labels_ == means.cluster_centers_.sum(axis=1).argmin(),
            self.set_aside(evidence.own),
        )
        self.details_ = {"lower_cluster_share": float(lower.mean()), "zero_share": float(zero.mean())}
        return self

    def answer(self, evidence: Evidence) -> Ints:
        return np.where(self.set_aside(evidence.own), UNSURE, evidence.answers)

    def details(self) -> dict[str, Any]:
        return self.details_


class QualityGate(Rule):
    """Unsure where `estimator`, trained on the quality labels, puts the chance of noise above `threshold`."""

    def __init__(self, estimator: Any, columns: Sequence[str] = ("quality",), threshold: float = 0.8) -> None:
        self.estimator = estimator
        self.columns = columns
        self.threshold = threshold

    def fit(self, evidence: Evidence, y: Ints, clean: Mask) -> "QualityGate":
        known = np.isfinite(evidence.own).all(axis=1)
        both = len(np.unique(clean[known])) == 2
        self.model_ = clone(self.estimator).fit(evidence.own[known], ~clean[known]) if both else None
        return self

    def answer(self, evidence: Evidence) -> Ints:
        return np.where(self._chance(evidence) > self.threshold, UNSURE, evidence.answers)

    def _chance(self, evidence: Evidence) -> Floats:
        """Of noise; above every threshold where the quality cannot even be measured."""
        known = np.isfinite(evidence.own).all(axis=1)
        chance = np.where(known, 0, np.inf)
        if self.model_ is not None and known.any():
            chance[known] = self.model_.predict_proba(evidence.own[known])[:, 1]
        return chance

    def details(self) -> dict[str, Any]:
        return (
            {} if self.model_ is not None else {"note": "no noisy and clean recordings to train the gate on"}
        )


class Margin(Rule):
    """A threshold on the decision with an unsure band around it, both chosen on the training scores.

    The grids are those of the temporal-alignment authors' code; the criterion is the final Challenge score.
    """

    def fit(self, evidence: Evidence, y: Ints, clean: Mask) -> "Margin":
        def score(candidate: tuple[float, float]) -> float:
            return challenge_score(y, clean, _banded(evidence.decision, *candidate)).score

        grid = [(float(t), float(r)) for r in np.linspace(0, 0.2, 20) for t in np.linspace(-1, 1, 41)]
        self.threshold_, self.half_width_ = max(grid, key=score)
        return self

    def answer(self, evidence: Evidence) -> Ints:
        banded = _banded(evidence.decision, self.threshold_, self.half_width_)
        return np.where(evidence.answers == UNSURE, UNSURE, banded)

    def details(self) -> dict[str, Any]:
        return {"margin_centre": self.threshold_, "margin_half_width": self.half_width_}


def _banded(decision: Floats, threshold: float, half_width: float) -> Ints:
    sure = np.where(decision > threshold, ABNORMAL, NORMAL)
    return np.where(np.abs(decision - threshold) < half_width, UNSURE, sure)
