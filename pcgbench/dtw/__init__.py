"""Dynamic time warping inside a Sakoe-Chiba band.

A distance is the least summed cost of a path with steps (1, 0), (0, 1) and (1, 1) that keeps to
|i - j| <= band. No root is taken and nothing is divided by the path's length. Sums are in float32, and a pair
gets the same bits from every function here, in either order.
"""

from concurrent.futures import ThreadPoolExecutor
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from pcgbench.dtw.kernel import LANES, warp_pairs
from pcgbench.types import Floats, Ints

Cost = Literal["absolute", "squared"]

# Pairs per call of the kernel: bounds the index arrays, and lets an interrupt through.
_BATCH = 1 << 15


def cdist(a: ArrayLike, b: ArrayLike, *, band: int, cost: Cost = "absolute", n_jobs: int = 1) -> Floats:
    """Distances from each row of `a` to each row of `b`, of shape `(len(a), len(b))`.

    Args:
        a: A series per row.
        b: The same. Their length may differ from that in `a` by up to `band`.
        band: How many samples a path may stray from the diagonal.
        cost: Of the difference between two samples: "absolute" or "squared".
        n_jobs: The number of threads.
    """
    a, b, band, squared = _checked(a, b, band, cost)
    if not isinstance(n_jobs, int | np.integer) or n_jobs < 1:
        raise ValueError(f"n_jobs is {n_jobs!r}. Give a whole number of threads from 1 up.")
    distances = np.empty((len(a), len(b)), np.float32)
    # The larger set stays in the lanes while the smaller one is broadcast against it.
    few, many, out = (a, b, distances) if len(a) <= len(b) else (b, a, distances.T)
    width = LANES * max(1, min(_BATCH // max(1, len(few)), len(many) // (4 * n_jobs)) // LANES)

    def fill(start: int) -> None:
        rows, columns = _grid(np.arange(len(few)), np.arange(start, min(start + width, len(many))))
        out[rows, columns] = warp_pairs(few, many, rows, columns, band, squared)

    starts = range(0, len(many), width)
    if n_jobs == 1:
        for start in starts:
            fill(start)
    else:
        with ThreadPoolExecutor(n_jobs) as pool:
            list(pool.map(fill, starts))
    return distances


def pair_distances(
    a: ArrayLike, b: ArrayLike, rows: ArrayLike, columns: ArrayLike, *, band: int, cost: Cost = "absolute"
) -> Floats:
    """`cdist(a, b)[rows, columns]`, computing only those pairs."""
    a, b, band, squared = _checked(a, b, band, cost)
    rows, columns = _indices(rows, "rows", len(a)), _indices(columns, "columns", len(b))
    if len(rows) != len(columns):
        raise ValueError(f"There are {len(rows)} rows and {len(columns)} columns. Give one of each per pair.")
    return warp_pairs(a, b, rows, columns, band, squared)


def self_distances(a: ArrayLike, *, band: int, cost: Cost = "absolute") -> Floats:
    """`cdist(a, a)`, computing each pair once."""
    a, _, band, squared = _checked(a, a, band, cost)
    distances = np.zeros((len(a), len(a)), np.float32)

    def fill(rows: Ints, columns: Ints) -> None:
        distances[rows, columns] = distances[columns, rows] = warp_pairs(a, a, rows, columns, band, squared)

    for stop in range(LANES, len(a), LANES):
        fill(*_grid(np.arange(stop, len(a)), np.arange(stop - LANES, stop)))
    # What remains are the triangles along the diagonal, which share lanes with one another.
    starts = np.arange(0, len(a), LANES)[:, None]
    rows, columns = ((starts + side).ravel() for side in np.tril_indices(LANES, -1))
    fill(rows[rows < len(a)], columns[rows < len(a)])
    return distances


def _grid(rows: Ints, columns: Ints) -> tuple[Ints, Ints]:
    """Every pair, ordered so that each group of `LANES` columns meets all rows before the next is loaded."""
    whole = len(columns) - len(columns) % LANES
    groups, rest = columns[:whole].reshape(-1, LANES), columns[whole:]
    return (
        np.concatenate([np.tile(rows.repeat(LANES), len(groups)), rows.repeat(len(rest))]),
        np.concatenate([groups.repeat(len(rows), axis=0).ravel(), np.tile(rest, len(rows))]),
    )


def _checked(a: ArrayLike, b: ArrayLike, band: int, cost: str) -> tuple[Floats, Floats, int, bool]:
    if cost not in ("absolute", "squared"):
        raise ValueError(f"cost is {cost!r}. Choose 'absolute' or 'squared'.")
    if not isinstance(band, int | np.integer) or band < 0:
        raise ValueError(f"band is {band!r}. Give a whole number of samples from 0 up.")
    a, b = _series(a, "a"), _series(b, "b")
    n, m = a.shape[1], b.shape[1]
    if abs(n - m) > band:
        raise ValueError(
            f"No path joins series of {n} and {m} samples inside a band of {band}. "
            f"Resample them, or widen the band to {abs(n - m)}."
        )
    return a, b, min(int(band), max(n, m)), cost == "squared"


def _series(values: ArrayLike, name: str) -> Floats:
    try:
        with np.errstate(over="ignore"):
            series = np.asarray(values).astype(np.float32, order="C", casting="same_kind", copy=False)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must hold real numbers, in series of one length.") from error
    if series.ndim != 2 or series.shape[1] == 0:
        raise ValueError(f"{name} has shape {series.shape}. Give one series per row: (count, samples).")
    if series.size and not (np.isfinite(series.min()) and np.isfinite(series.max())):
        raise ValueError(f"{name} holds NaN, infinity or values too large for float32. Remove those series.")
    return series


def _indices(values: ArrayLike, name: str, count: int) -> Ints:
    indices = np.asarray(values)
    if indices.ndim != 1 or (indices.size and indices.dtype.kind not in "iu"):
        raise ValueError(f"{name} must be a flat list of whole numbers.")
    if indices.size and not 0 <= indices.min() <= indices.max() < count:
        raise ValueError(f"{name} runs from {indices.min()} to {indices.max()}, outside the {count} series.")
    return np.ascontiguousarray(indices, dtype=np.int64)
