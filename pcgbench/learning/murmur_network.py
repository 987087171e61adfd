"""A small network that tells systolic from diastolic murmurs, taught by real and simulated ones."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin

from pcgbench.learning import band_network
from pcgbench.learning.scorers import Network, finding_log_odds
from pcgbench.types import ABNORMAL, NORMAL, Floats, Ints

# Five decimals change no answer, and make the model file a third the size.
_DECIMALS = 5


class MurmurNetwork(ClassifierMixin, BaseEstimator):
    """Abnormal if any of the `findings` holds. Each lists the groups of rows that show it.

    A group is `normal` or `abnormal` (real recordings), or a kind of copy. `shares` gives its total weight, 1
    by default, of which each population gets a part by the root of its size. A population's normal rows are
    then made to weigh as much as its abnormal ones, so that knowing the stethoscope tells nothing. The real
    abnormal recordings of the populations `without_murmurs`, and their copies, are left out.

    The network slides over the columns whose names end in a pitch, such as `_115hz`, `bands` pitches at a
    time. `training` goes to `band_network.Training`.
    """

    def __init__(
        self,
        findings: Mapping[str, Sequence[str]] | None = None,
        shares: Mapping[str, float] | None = None,
        without_murmurs: Sequence[str] = (),
        bands: int = 3,
        training: Mapping[str, Any] | None = None,
        random_state: int = 0,
    ) -> None:
        self.findings = findings
        self.shares = shares
        self.without_murmurs = without_murmurs
        self.bands = bands
        self.training = training
        self.random_state = random_state

    def fit(
        self,
        X: Floats,
        y: Ints,
        sample_weight: Floats | None = None,
        names: Sequence[str] = (),
        kind: np.ndarray | None = None,
        population: np.ndarray | None = None,
    ) -> "MurmurNetwork":
        real = np.where(y == ABNORMAL, "abnormal", "normal")
        group = real if kind is None else np.where(np.isin(kind, ("real", "synthetic")), real, kind)
        weights = self._weights(y, group, np.full(len(y), "") if population is None else population)
        if sample_weight is not None:
            weights *= sample_weight
        findings = self.findings or {"abnormal": np.unique(group[y == ABNORMAL]).tolist()}
        targets = np.column_stack([np.isin(group, list(each)) for each in findings.values()]).astype(float)
        X, targets, weights = X[weights > 0], targets[weights > 0], weights[weights > 0] / weights.sum()
        centre = weights @ X
        variance, windows = weights @ (X - centre) ** 2, np.arange(X.shape[1])[None]
        if len(grid := _grid(names)):
            # A decibel must mean the same in every band, as they share their weights.
            variance[grid] = variance[grid].mean(axis=1, keepdims=True)
            others, starts = np.setdiff1d(windows, grid), range(max(grid.shape[1] - self.bands, 0) + 1)
            windows = np.array([np.append(grid[:, start : start + self.bands], others) for start in starts])
        spread = np.sqrt(variance) + 1e-3
        settings = band_network.Training(**(self.training or {}))
        rng = np.random.default_rng(self.random_state)
        trained = band_network.train((X - centre) / spread, windows, targets, weights, settings, rng)
        rounded: dict[str, Any] = {
            name: array.astype(float).round(_DECIMALS) for name, array in trained.items()
        }
        self.scorer_ = Network(np.array(list(findings)), centre, spread, windows, **rounded)
        self.classes_, self.n_features_in_ = np.array([NORMAL, ABNORMAL]), X.shape[1]
        return self

    def _weights(self, y: Ints, group: np.ndarray, population: np.ndarray) -> Floats:
        # Where corpora train together, a population's name begins with that of its corpus.
        listed = np.isin(np.char.rpartition(population, "/")[:, 2], self.without_murmurs)
        doubtful = listed & np.isin(group, ("abnormal", "rerecorded_abnormal", "levelled_abnormal"))
        # Without copies these may be all the abnormal rows that there are.
        kept = ~doubtful if (y[~doubtful] == ABNORMAL).any() else np.ones(len(y), dtype=bool)
        weights = np.zeros(len(y))
        for name in np.unique(group[kept]):
            rows = kept & (group == name)
            _, cell, sizes = np.unique(population[rows], return_inverse=True, return_counts=True)
            weights[rows] = (self.shares or {}).get(name, 1) / np.sqrt(sizes[cell]) / np.sqrt(sizes).sum()
        for name in np.unique(population):
            normal, abnormal = ((population == name) & (y == label) for label in (NORMAL, ABNORMAL))
            if weights[normal].any() and weights[abnormal].any():
                weights[normal] *= weights[abnormal].sum() / weights[normal].sum()
        return weights

    def finding_log_odds(self, X: Floats) -> dict[str, Floats]:
        return finding_log_odds(self.scorer_, X)

    def decision_function(self, X: Floats) -> Floats:
        return self.scorer_(X)

    def predict(self, X: Floats) -> Ints:
        return np.where(self.decision_function(X) > 0, ABNORMAL, NORMAL)


def _grid(names: Sequence[str]) -> Ints:
    """The columns of the measures that come at the most pitches, as measures by rising pitch."""
    measures: dict[str, dict[int, int]] = {}
    for column, name in enumerate(names):
        if found := re.fullmatch(r"(.+)_(\d+)hz", name):
            measures.setdefault(found[1], {})[int(found[2])] = column
    pitches = max(map(sorted, measures.values()), key=len, default=[])
    return np.array([[own[hz] for hz in pitches] for own in measures.values() if sorted(own) == pitches])
