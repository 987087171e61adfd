"""A figure with its bootstrap, and when a difference between two is a finding."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from markupsafe import Markup

from pcgbench.evaluation.metrics import GroupBootstrap, by_fold, by_population, interval
from pcgbench.evaluation.subjects import weighted_accuracy
from pcgbench.report import rendering
from pcgbench.types import Floats, is_scored

# In points: no smaller difference is a finding, however narrow its interval.
FLOOR = 1.5


@dataclass(frozen=True)
class Estimate:
    """Subtracting one from another of the same bootstrap gives their paired difference."""

    value: float
    resampled: Floats

    def __sub__(self, other: "Estimate") -> "Estimate":
        return Estimate(self.value - other.value, self.resampled - other.resampled)

    def __str__(self) -> str:
        return rendering.interval(self.value, *interval(self.resampled))

    __html__ = __str__  # So that a template prints the brackets as they are.

    def columns(self, name: str) -> dict[str, float]:
        low, high = interval(self.resampled)
        return {name: self.value, f"{name}_low": low, f"{name}_high": high}

    def as_difference(self) -> Markup:
        """Marked with ≈ unless it is a finding."""
        text = rendering.interval(self.value, *interval(self.resampled), signed=True)
        return text if np.isnan(self.value) or self.is_finding() else text + " ≈"

    def is_finding(self) -> bool:
        low, high = interval(self.resampled)
        return abs(self.value) >= FLOOR and (low > 0 or high < 0)


def estimate(bootstrap: GroupBootstrap, table: pd.DataFrame, measure: str = "score") -> Estimate:
    """`score`, `auc`, `wL`, `within_population` or `weighted_accuracy`, of recordings or of subjects."""
    if measure == "weighted_accuracy":
        return Estimate(weighted_accuracy(table), bootstrap.weighted_accuracies(table))
    table = table[is_scored(table["label"])]
    if measure == "within_population":
        return Estimate(by_population(table).mean(), bootstrap.scores(table, ("population",)))
    folds = by_fold(table).dropna()
    if measure == "wL":
        value = np.average(folds["score"], weights=folds["size"]) if len(folds) else np.nan
        return Estimate(float(value), bootstrap.scores(table, by_size=True))
    return Estimate(folds[measure].mean(), {"score": bootstrap.scores, "auc": bootstrap.aucs}[measure](table))
