"""ReliefF: a feature is good if it differs more among near rows of the other class than of the same class."""

from typing import Any, Literal, Self

import numpy as np
from numba import njit
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator
from sklearn.feature_selection import SelectorMixin
from sklearn.utils.validation import check_is_fitted, check_X_y, validate_data

from pcgbench.errors import PcgError
from pcgbench.types import Floats, Ints, Mask

Difference = Literal["squared", "absolute"]

# Distances held at once.
_BLOCK_CELLS = 1 << 24


def relieff_scores(
    X: ArrayLike,
    y: ArrayLike,
    *,
    neighbours: int = 10,
    difference: Difference = "squared",
    max_queries: int = 5000,
) -> Floats:
    """Per column, the mean difference from a row to its nearest misses minus that to its nearest hits.

    Columns are scaled by their range, and nearness is the sum of the same differences. "squared" is equation
    7 of the scaled-TFR paper over the number of rows; "absolute" is the classic form (Kononenko 1994). A
    small class gives all the neighbours it has. Of more than `max_queries` rows, that many are queried,
    evenly spaced within the classes, so that time grows linearly; every row can still be a neighbour.
    """
    if difference not in ("squared", "absolute"):
        raise PcgError(f"ReliefF: difference is {difference!r}. Choose 'squared' or 'absolute'.")
    _require_count("neighbours", neighbours)
    _require_count("max_queries", max_queries)
    table, labels = check_X_y(X, y, dtype=[np.float64, np.float32])
    classes, counts = np.unique(labels, return_counts=True)
    if len(classes) != 2:
        raise PcgError(f"ReliefF needs two classes, but the training rows have {len(classes)}.")

    # Sorting makes each class one slice; centring keeps the expanded squares from cancelling.
    table = np.ascontiguousarray(table[np.argsort(labels, kind="stable")])
    span = np.ptp(table, axis=0)
    table -= table.mean(axis=0, dtype=np.float64).astype(table.dtype)
    table /= np.where(span > 0, span, np.inf)
    half_norms = np.einsum("ij,ij->i", table, table) / 2

    queries = np.linspace(0, len(table) - 1, min(len(table), max_queries)).round().astype(np.int64)
    scores = np.zeros(table.shape[1])
    step = max(1, _BLOCK_CELLS // len(table))
    for start in range(0, len(queries), step):
        rows = queries[start : start + step]
        if difference == "squared":
            # Ranks as the squared distance does: the query's own norm is common to its whole row.
            # BLAS halves the work of a table times itself, but only if it is given the same array.
            distances = (table if len(rows) == len(table) else table[rows]) @ table.T
            np.subtract(half_norms, distances, out=distances)
        else:
            distances = _manhattan(table[rows], table)
        _add_scores(scores, table, rows, distances, counts[0], neighbours, difference == "squared")
    return scores / len(queries)


class ReliefF(SelectorMixin, BaseEstimator):
    """Keep the `keep` columns with the highest `relieff_scores`, or that share of them if it is below 1."""

    def __init__(self, keep: float = 0.4, neighbours: int = 10) -> None:
        self.keep = keep
        self.neighbours = neighbours

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        if not 0 < self.keep < 1:
            _require_count("keep", self.keep)
        X, y = validate_data(self, X, y)
        self.scores_ = relieff_scores(X, y, neighbours=self.neighbours)
        return self

    def _get_support_mask(self) -> Mask:
        check_is_fitted(self)
        mask = np.zeros(len(self.scores_), dtype=bool)
        count = self.keep if self.keep >= 1 else max(1, round(self.keep * len(mask)))
        mask[np.argsort(-self.scores_, kind="stable")[: int(count)]] = True
        return mask

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = True
        return tags


def _require_count(name: str, value: float) -> None:
    if not isinstance(value, int | np.integer) or value < 1:
        raise PcgError(f"ReliefF: {name} is {value!r}. Set it to a whole number from 1 up.")


@njit(cache=True, fastmath={"reassoc"})
def _manhattan(queries: Floats, table: Floats) -> Floats:
    distances = np.empty((len(queries), len(table)), table.dtype)
    # Tiles of queries stay in the cache while the table streams past.
    for start in range(0, len(queries), 32):
        for j in range(len(table)):
            for i in range(start, min(start + 32, len(queries))):
                total = 0.0
                for column in range(table.shape[1]):
                    total += abs(queries[i, column] - table[j, column])
                distances[i, j] = total
    return distances


@njit(cache=True)
def _nearest(distances: Floats, start: int, stop: int, own: int, count: int) -> Ints:
    """Up to `count` positions of the least of `distances[start:stop]`, `own` aside; the earlier wins ties."""
    found = np.empty(count + 1, np.int64)
    size, worst = 0, np.inf
    for j in range(start, stop):
        if distances[j] < worst and j != own:
            slot = size
            while slot > 0 and distances[found[slot - 1]] > distances[j]:
                found[slot] = found[slot - 1]
                slot -= 1
            found[slot] = j
            size = min(size + 1, count)
            if size == count:
                worst = distances[found[count - 1]]
    return found[:size]


@njit(cache=True)
def _add_scores(
    scores: Floats, table: Floats, rows: Ints, distances: Floats, split: int, neighbours: int, squared: bool
) -> None:
    for i, row in enumerate(rows):
        for start, stop in ((0, split), (split, len(table))):
            nearest = _nearest(distances[i], start, stop, row, min(neighbours, stop - start))
            for other in nearest:
                share = (-1 if start <= row < stop else 1) / len(nearest)
                for column in range(table.shape[1]):
                    gap = abs(table[row, column] - table[other, column])
                    scores[column] += share * (gap * gap if squared else gap)
