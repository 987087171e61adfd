"""J'J and JJ' of a network, formed from the factors of J without ever building J.

The block of J'J between two layers is the sum over rows of (sum over outputs of delta delta') kron (x x').
Summing over outputs first makes its cost independent of their number, and within one layer both factors are
symmetric, so only a quarter of that block is distinct.
"""

from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations_with_replacement

import numpy as np
from numba import njit
from scipy.linalg import get_blas_funcs

from pcgbench.learning.network import Jacobian, Sizes, layers, weight_count
from pcgbench.types import Floats, Ints

# Rows per matrix product: few enough that both factors stay in the cache.
_CHUNK = 128


@dataclass(frozen=True)
class _Block:
    """The distinct products between two layers: pairs of units by pairs of inputs, stored at `cells`."""

    first: int
    second: int
    units: Ints
    inputs: Ints
    cells: slice


def weight_gram(jacobian: Jacobian, out: Floats) -> None:
    """Write the upper triangle of J'J into `out`."""
    blocks, sources = _plan(jacobian.sizes)
    deltas, received = jacobian.deltas, [values[None] for values in jacobian.received]
    rows = deltas[0].shape[2]
    gemm = get_blas_funcs("gemm", dtype=out.dtype)
    distinct = np.zeros(blocks[-1].cells.stop, out.dtype)
    for block in blocks:
        total = distinct[block.cells].reshape(len(block.units), len(block.inputs))
        for start in range(0, rows, _CHUNK):
            stop = min(start + _CHUNK, rows)
            left = _products(deltas[block.first], deltas[block.second], block.units, start, stop)
            right = _products(received[block.first], received[block.second], block.inputs, start, stop)
            gemm(1, right.T, left.T, beta=1, c=total.T, trans_a=True, overwrite_c=True)
    _spread(distinct, sources, out)


def row_gram(jacobian: Jacobian, out: Floats) -> None:
    """Write JJ' into `out`, ordered by output and then by row."""
    outputs, _, rows = jacobian.deltas[0].shape
    out[:] = 0
    for delta, values in zip(jacobian.deltas, jacobian.received, strict=True):
        stacked = delta.transpose(0, 2, 1).reshape(outputs * rows, -1)
        term = (stacked @ stacked.T).reshape(outputs, rows, outputs, rows)
        term *= (values.T @ values)[:, None, :]
        out += term.reshape(out.shape)


@lru_cache(maxsize=2)
def _plan(sizes: Sizes) -> tuple[list[_Block], Ints]:
    """The blocks, and for each entry in the upper triangle of J'J the distinct product that it equals."""
    count = weight_count(sizes)
    positions = layers(np.arange(count, dtype=np.float64), sizes)
    spans = [slice(int(layer.min()), int(layer.max()) + 1) for layer in positions]
    blocks, sources, start = [], np.zeros((count, count), np.uint32), 0
    for k, m in combinations_with_replacement(range(len(spans)), 2):
        units, unit_of = _pairs(sizes[k + 1], sizes[m + 1], symmetric=k == m)
        inputs, input_of = _pairs(sizes[k] + 1, sizes[m] + 1, symmetric=k == m)
        cells = start + unit_of[:, None, :, None] * len(inputs) + input_of[None, :, None, :]
        sources[spans[k], spans[m]] = cells.reshape(positions[k].size, positions[m].size)
        blocks.append(_Block(k, m, units, inputs, slice(start, start + len(units) * len(inputs))))
        start = blocks[-1].cells.stop
    return blocks, sources


def _pairs(n: int, m: int, *, symmetric: bool) -> tuple[Ints, Ints]:
    """The distinct pairs (i, j), and an n by m table of where each pair is in that list."""
    pairs = np.indices((n, m)).reshape(2, -1).T
    distinct, places = np.unique(np.sort(pairs) if symmetric else pairs, axis=0, return_inverse=True)
    return np.ascontiguousarray(distinct), places.reshape(n, m)


@njit(cache=True)
def _products(u: Floats, v: Floats, pairs: Ints, start: int, stop: int) -> Floats:
    """For each pair (i, j), the sum over o of `u[o, i] * v[o, j]`, on rows `start` to `stop`."""
    products = np.empty((len(pairs), stop - start), u.dtype)
    first = np.uint64(start)  # Unsigned indices need no wrap-around check, which would block vectorising.
    for p in range(len(pairs)):
        i, j = pairs[p, 0], pairs[p, 1]
        for n in range(np.uint64(stop - start)):
            products[p, n] = u[0, i, first + n] * v[0, j, first + n]
        for o in range(1, len(u)):
            for n in range(np.uint64(stop - start)):
                products[p, n] += u[o, i, first + n] * v[o, j, first + n]
    return products


@njit(cache=True)
def _spread(distinct: Floats, sources: Ints, out: Floats) -> None:
    for i in range(len(out)):
        places, row = sources[i, i:], out[i, i:]
        for j in range(len(row)):
            row[j] = distinct[places[j]]
