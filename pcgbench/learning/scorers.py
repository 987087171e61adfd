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
        hazard = np.sum([np.logaddexp(0, part(X)) for part in self.parts], axis=0) + 1e-300
        return hazard + np.log(-np.expm1(-hazard))


@dataclass(frozen=True)
class Scaled:
    """Fills gaps with `fill`, applies `X * scale + offset`, and hands the columns `kept` to `inner`."""

    fill: Floats
    scale: Floats
    offset: Floats
    kept: Ints
    inner: "Scorer"
    threshold: float

    def __call__(self, X: Floats) -> Floats:
        return (
            self.inner((np.where(np.isnan(X), self.fill, X) * self.scale + self.offset)[:, self.kept])
            - self.threshold
        )


Scorer = Linear | Trees | AnyOf | Scaled
_TYPES: dict[str, type[Scorer]] = {"linear": Linear, "trees": Trees, "any_of": AnyOf, "scaled": Scaled}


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
