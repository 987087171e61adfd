"""Bilinear scaling of representations of unequal length to fixed sizes."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import scipy.sparse

from pcgbench.types import Floats, Ints

Sizes = Sequence[Sequence[int]]


class Scaling:
    """Scales several tables, the k-th `lengths[k]` by `bins`, to any (rows, columns) in `sizes`.

    Element i of n reads position i * length / n, between its floor and the next point (the last point, at the
    end). `points` are the (tables, rows, columns) that some size reads; the methods take the values there,
    one line for each (table, row).
    """

    def __init__(self, lengths: Ints, bins: int, sizes: Sizes) -> None:
        self._heights = sorted({height for height, _ in sizes})
        columns, self._mixers = _across(bins, tuple(sorted({width for _, width in sizes})))
        starts = lengths.cumsum() - lengths
        pairs, shares = _neighbours(lengths, self._heights)
        pairs += starts[:, None]
        read = np.bincount(pairs.ravel()) > 0
        self._pairs, self._shares = (read.cumsum() - 1)[pairs], shares
        rows = np.flatnonzero(read)
        tables = np.searchsorted(starts, rows, side="right") - 1
        self.points = tables, rows - starts[tables], columns

    def each(self, values: Floats, sizes: Sizes) -> list[Floats]:
        """For each size, (tables, rows, columns)."""
        return self._mixed(np.einsum("rtp,rtpc->trc", self._shares, values[self._pairs]), sizes)

    def mean(self, values: Floats, sizes: Sizes) -> list[Floats]:
        """The mean of `each` over the tables. Scaling is linear, so no single table need be made."""
        rows, tables, _ = self._pairs.shape
        entries = self._shares.ravel() / tables, self._pairs.ravel(), 2 * tables * np.arange(rows + 1)
        return self._mixed(scipy.sparse.csr_array(entries, (rows, len(values))) @ values, sizes)

    def _mixed(self, stacked: Floats, sizes: Sizes) -> list[Floats]:
        resized = dict(zip(self._heights, np.split(stacked, np.cumsum(self._heights)[:-1], -2), strict=True))
        # Rounded only now, so that a constant stays one: min-max scaling would stretch its rounding errors.
        return [(resized[height] @ self._mixers[width]).astype(np.float32) for height, width in sizes]


def _neighbours(lengths: Ints, counts: Sequence[int]) -> tuple[Ints, Floats]:
    """The two points read, and their shares: (elements of every count in turn, lengths, 2)."""
    element, count = np.concatenate([np.arange(n) for n in counts]), np.repeat(counts, counts)[:, None]
    floor, remainder = np.divmod(element[:, None] * lengths, count)
    following, share = np.minimum(floor + (remainder > 0), lengths - 1), remainder / count
    return np.stack([floor, following], axis=-1), np.stack([1 - share, share], axis=-1)


@lru_cache(16)
def _across(bins: int, widths: tuple[int, ...]) -> tuple[Ints, dict[int, Floats]]:
    """The columns read, and for each width the matrix that mixes them."""
    pairs, shares = _neighbours(np.array([bins]), widths)
    columns = np.unique(pairs)
    mixers = ((columns[:, None, None] == pairs[:, 0]) * shares[:, 0]).sum(axis=-1)
    return columns, dict(zip(widths, np.split(mixers, np.cumsum(widths)[:-1], axis=1), strict=True))
