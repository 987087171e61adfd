"""Fitted classifiers as plain arrays. Each maps rows of features to log-odds, with NumPy alone."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from pcgbench.types import Floats, Ints


@dataclass(frozen=True)
class Linear:
    """A weighted sum of `columns`, each first held between `lowest` and `highest`."""

    columns: Ints
    slopes: Floats
    intercept: float
    lowest: Floats | float = -1e30
    highest: Floats | float = 1e30

    def __call__(self, X: Floats) -> Floats:
        return np.clip(X[:, self.columns], self.lowest, self.highest) @ self.slopes + self.intercept


@dataclass(frozen=True)
class Trees:
    """The nodes of all trees in one table. Children follow their parent, and a leaf is its own child.

    The leaves' values add up to the log-odds, or to the probability if `as_probability`.
    """

    roots: Ints
    column: Ints
    threshold: Floats
    left: Ints
    right: Ints
    value: Floats
    intercept: float
    as_probability: bool

    def __post_init__(self) -> None:
        if (np.minimum(self.left, self.right) < np.arange(len(self.value))).any():
            raise ValueError("a tree has a loop")

    def __call__(self, X: Floats) -> Floats:
        # scikit-learn's forests compare in single precision, which decides a tie with a threshold.
        X = X.astype(np.float32) if self.as_probability else X
        nodes, rows = np.tile(self.roots, (len(X), 1)), np.arange(len(X))[:, None]
        while True:
            children = np.where(
                X[rows, self.column[nodes]] <= self.threshold[nodes], self.left[nodes], self.right[nodes]
            )
            if np.array_equal(children, nodes):
                break
            nodes = children
        total = self.value[nodes].sum(axis=1) + self.intercept
        if not self.as_probability:
            return total
        probability = np.clip(total, 1e-9, 1 - 1e-9)
        return np.log(probability / (1 - probability))


@dataclass(frozen=True)
class AnyOf:
    """The log-odds that at least one of several independent `parts` holds."""

    parts: tuple["Scorer", ...]

    def __call__(self, X: Floats) -> Floats:
        return any_of(np.column_stack([part(X) for part in self.parts]))


def any_of(log_odds: Floats) -> Floats:
    """For each row, the log-odds that at least one of its independent columns holds."""
    hazard = np.logaddexp(0, log_odds).sum(axis=1) + 1e-300
    return hazard + np.log(-np.expm1(-hazard))


@dataclass(frozen=True)
class Network:
    """Several small networks, whose log-odds of each of `findings` are averaged. A call asks for any finding.

    The first layer reads the columns of each of `windows` with the same weights, and the second reads its
    mean and highest output over the windows. `band_network.initial_weights` lays out the weights.
    """

    findings: np.ndarray
    centre: Floats
    spread: Floats
    windows: Ints
    entry: Floats
    entry_bias: Floats
    middle: Floats
    middle_bias: Floats
    exit: Floats
    exit_bias: Floats

    def outputs(self, X: Floats) -> Floats:
        standard, (members, hidden, _) = (X - self.centre) / self.spread, self.exit.shape
        first = np.stack([standard.take(window, axis=1) @ self.entry for window in self.windows])
        first = np.maximum(first + self.entry_bias, 0).reshape(len(first), len(X), members, hidden)
        pooled = np.concatenate([first.mean(axis=0), first.max(axis=0)], axis=2).transpose(1, 0, 2)
        return (np.maximum(pooled @ self.middle + self.middle_bias, 0) @ self.exit + self.exit_bias).mean(
            axis=0
        )

    def __call__(self, X: Floats) -> Floats:
        return any_of(self.outputs(X))


@dataclass(frozen=True)
class Scaled:
    """Fills gaps with `fill`, applies `X * scale + offset`, and hands the columns `kept` to `inner`."""

    fill: Floats
    scale: Floats
    offset: Floats
    kept: Ints
    inner: "Scorer"
    threshold: float

    def prepared(self, X: Floats) -> Floats:
        X = np.where(np.isnan(X), self.fill, X)
        if not (isinstance(self.inner, Trees) and self.inner.as_probability):
            return (X * self.scale + self.offset)[:, self.kept]
        # A forest's ties also hang on how its scaler rounded. MinMaxScaler keeps single precision, and
        # multiplies; StandardScaler keeps double precision, and divides in single.
        X, scale, offset, mean, sd = (
            each.astype(np.float32)
            for each in (X, self.scale, self.offset, -self.offset / self.scale, 1 / self.scale)
        )
        return (X * scale + offset if np.array_equal(scale, self.scale) else (X - mean) / sd)[:, self.kept]

    def __call__(self, X: Floats) -> Floats:
        return self.inner(self.prepared(X)) - self.threshold


Scorer = Linear | Trees | AnyOf | Network | Scaled
_TYPES: dict[str, type[Scorer]] = {
    "linear": Linear,
    "trees": Trees,
    "any_of": AnyOf,
    "network": Network,
    "scaled": Scaled,
}


def finding_log_odds(scorer: Scorer, X: Floats) -> dict[str, Floats]:
    """By name; empty for a scorer that names no findings."""
    if isinstance(scorer, Scaled):
        return finding_log_odds(scorer.inner, scorer.prepared(X))
    if isinstance(scorer, Network):
        return dict(zip(scorer.findings.tolist(), scorer.outputs(X).T, strict=True))
    return {}


def encode(value: Any) -> Any:
    """A scorer as JSON data."""
    for name, kind in _TYPES.items():
        if isinstance(value, kind):
            return {"type": name} | {field.name: encode(getattr(value, field.name)) for field in fields(kind)}
    if isinstance(value, tuple):
        return [encode(part) for part in value]
    return np.asarray(value).tolist()


def decode(data: Any) -> Any:
    """The inverse of `encode`."""
    if isinstance(data, dict):
        return _TYPES[data["type"]](**{key: decode(value) for key, value in data.items() if key != "type"})
    if isinstance(data, list):
        return tuple(map(decode, data)) if isinstance(data[0], dict) else np.array(data)
    return data
