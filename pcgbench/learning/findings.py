"""A recording is abnormal if it shows any of several findings, each with a logistic model of its own.

One model for all would trade them off: a population whose patients have no murmur would teach it that
murmurs are normal. Here a quiet systole never counts against an irregular beat, nor the reverse.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from typing import Any

import numpy as np
import scipy.optimize
from scipy.special import expit
from sklearn.base import BaseEstimator, ClassifierMixin

from pcgbench.learning.scorers import AnyOf, Linear
from pcgbench.types import ABNORMAL, NORMAL, Floats, Ints

_CLIP_SD = 5.0


class AnyFinding(ClassifierMixin, BaseEstimator):
    """Each of `findings` has `columns` (patterns), a ridge `penalty`, and the rows that it `learns` from.

    `learns` maps `normal`, `abnormal` (real recordings) and kinds of copy to their total weight. Where those
    hold one class only, as without copies, the finding learns from the real recordings; where no finding
    matches any column, one model takes them all. `monotone` keeps
    every weight at zero or above: more of a finding is never more normal.
    """

    def __init__(
        self,
        findings: Mapping[str, Mapping[str, Any]],
        monotone: bool = True,
    ) -> None:
        self.findings = findings
        self.monotone = monotone

    def fit(
        self,
        X: Floats,
        y: Ints,
        sample_weight: Floats | None = None,
        names: Sequence[str] = (),
        kind: np.ndarray | None = None,
    ) -> "AnyFinding":
        real = np.where(y == ABNORMAL, "abnormal", "normal")
        group = real if kind is None else np.where(np.isin(kind, ("real", "synthetic")), real, kind)
        weights = np.ones(len(y)) if sample_weight is None else sample_weight
        parts = []
        for finding in self.findings.values():
            columns = [i for i, n in enumerate(names) if any(fnmatchcase(n, p) for p in finding["columns"])]
            if columns:
                part_weights = _shared_out(weights, y, group, finding["learns"])
                parts.append(fit_logistic(X, y, part_weights, columns, finding["penalty"], self.monotone))
        if not parts:
            parts = [fit_logistic(X, y, _shared_out(weights, y, group, {}), range(X.shape[1]), 0.1, False)]
        self.scorer_ = _calibrated(parts, X, y, _shared_out(weights, y, group, {}))
        self.classes_, self.n_features_in_ = np.array([NORMAL, ABNORMAL]), X.shape[1]
        return self

    def decision_function(self, X: Floats) -> Floats:
        return self.scorer_(X)

    def predict(self, X: Floats) -> Ints:
        return np.where(self.decision_function(X) > 0, ABNORMAL, NORMAL)


def _calibrated(parts: list[Linear], X: Floats, y: Ints, weights: Floats) -> AnyOf:
    """Shift each finding's log-odds to where, together, they best explain the real recordings' labels."""
    log_odds = np.column_stack([part(X) for part in parts])

    def loss(offsets: Floats) -> float:
        hazard = np.logaddexp(0, log_odds + offsets).sum(axis=1) + 1e-12
        return weights @ np.where(y == ABNORMAL, -np.log(-np.expm1(-hazard)), hazard)

    offsets = scipy.optimize.minimize(loss, np.zeros(len(parts)), bounds=[(-3, 3)] * len(parts)).x
    return AnyOf(
        tuple(
            replace(part, intercept=part.intercept + float(o)) for part, o in zip(parts, offsets, strict=True)
        )
    )


def _shared_out(weights: Floats, y: Ints, group: np.ndarray, totals: Mapping[str, float]) -> Floats:
    if len(np.unique(y[np.isin(group, list(totals))])) < 2:
        totals = {"normal": 1.0, "abnormal": 1.0}
    shared = np.zeros(len(y))
    for name, total in totals.items():
        rows = group == name
        shared[rows] = total * weights[rows] / weights[rows].sum()
    return shared / shared.sum()


def fit_logistic(
    X: Floats, y: Ints, weights: Floats, columns: Sequence[int], penalty: float, monotone: bool
) -> Linear:
    rows = np.flatnonzero(weights)
    values, y, weights = X[rows][:, list(columns)].astype(float), y[rows], weights[rows]
    centre = weights @ values
    spread = np.sqrt(weights @ (values - centre) ** 2) + 1e-6
    standard = np.clip((values - centre) / spread, -_CLIP_SD, _CLIP_SD)

    def objective(theta: Floats) -> tuple[float, Floats]:
        slopes, margins = theta[:-1], y * (standard @ theta[:-1] + theta[-1])
        pull = -weights * y * expit(-margins)
        loss = weights @ np.logaddexp(0, -margins) + penalty / 2 * slopes @ slopes
        return loss, np.append(pull @ standard + penalty * slopes, pull.sum())

    bounds = [(0 if monotone else None, None)] * len(columns) + [(None, None)]
    theta = scipy.optimize.minimize(
        objective, np.zeros(len(bounds)), jac=True, bounds=bounds, method="L-BFGS-B"
    ).x
    slopes = theta[:-1] / spread
    limits = centre - _CLIP_SD * spread, centre + _CLIP_SD * spread
    return Linear(np.array(columns), slopes, float(theta[-1] - slopes @ centre), *limits)
