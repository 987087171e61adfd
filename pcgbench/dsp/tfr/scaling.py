"""Bilinear scaling of representations of unequal length to fixed sizes."""

from collections.abc import Callable, Sequence

import numpy as np

from pcgbench.types import Floats, Ints


def scale_bilinear(
    read: Callable[[Ints, Ints, Ints], Floats], lengths: Ints, bins: int, sizes: Sequence[Sequence[int]]
) -> list[Floats]:
    """Scale each of several tables, the k-th `lengths[k]` by `bins`, to every (rows, columns) in `sizes`.

    Element i of n reads position i * length / n, between its floor and the next point (the last point, at the
    end). `read(tables, rows, columns)` gives the values at `columns` for each (table, row); it is called
    once, for only the rows and columns that some size reads. Each result is (tables, rows, columns).
    """
    longest = int(lengths.max())
    offsets = longest * np.arange(len(lengths))[:, None]
    down = {count: _neighbours(lengths[:, None], count) for count, _ in sizes}
    across = {count: _neighbours(np.array(bins), count) for _, count in sizes}
    rows = np.unique(np.concatenate([(offsets + pair).ravel() for pair, _ in down.values()]))
    columns = np.unique(np.concatenate([pair.ravel() for pair, _ in across.values()]))
    values = read(rows // longest, rows % longest, columns)

    resized = {}
    for count, (pair, share) in down.items():
        before, after = values[np.searchsorted(rows, offsets + pair)]
        resized[count] = before + (after - before) * share[..., None]
    mixers = {
        count: (columns[:, None] == pair[0]) * (1 - share) + (columns[:, None] == pair[1]) * share
        for count, (pair, share) in across.items()
    }
    return [resized[height] @ mixers[width] for height, width in sizes]


def _neighbours(length: Ints, count: int) -> tuple[Ints, Floats]:
    """The two points that each of `count` elements reads, and the share of the second."""
    floor, remainder = np.divmod(np.arange(count) * length, count)
    following = np.minimum(floor + (remainder > 0), length - 1)
    return np.stack([floor, following]), (remainder / count).astype(np.float32)
