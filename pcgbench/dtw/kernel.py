"""The compiled half of `pcgbench.dtw`: sixteen pairs of series warped side by side.

The recurrence cannot be vectorised within a pair, so each pair takes one lane of a vector. The vector is an
LLVM type, which becomes one AVX-512 register, two of AVX2 or four of NEON. Nothing is reordered or fused, so
a distance depends on neither its lane nor the processor. The intrinsics share this file with their callers
because numba's cache watches only the caller's file.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, njit, types

from pcgbench.types import Floats, Ints

# Untyped, because callers leave out the first argument of an intrinsic.
intrinsic: Any = extending.intrinsic

LANES = 16
_FLOATS, _INTS = ir.VectorType(ir.FloatType(), LANES), ir.VectorType(ir.IntType(32), LANES)


class _Vector(types.Type):
    pass


_vector = _Vector("pcgbench.lanes")
extending.register_model(_Vector)(
    lambda manager, kind: extending.models.PrimitiveModel(manager, kind, _FLOATS)
)


def _address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, args[0]).data
    return builder.gep(builder.bitcast(data, _FLOATS.as_pointer()), [args[1]], source_etype=_FLOATS)


@intrinsic
def _load(_: Any, array: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, signature, args), align=4, typ=_FLOATS)

    return _vector(array, types.intp), emit


@intrinsic
def _store(_: Any, array: Any, index: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[2], _address(context, builder, signature, args), align=4)

    return types.void(array, types.intp, _vector), emit


@intrinsic
def _splat(_: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        first = builder.insert_element(_FLOATS(None), args[0], ir.IntType(32)(0))
        return builder.shuffle_vector(first, first, _INTS(None))

    return _vector(types.float32), emit


@intrinsic(prefer_literal=True)
def _cell(_: Any, x: Any, y: Any, diagonal: Any, left: Any, up: Any, squared: Any) -> Any:
    """cost(x, y) + min(diagonal, left, up). `squared` must be known when compiling."""
    if not isinstance(squared, types.BooleanLiteral):
        return None

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        gap = builder.fsub(args[0], args[1])
        if squared.literal_value:
            cost = builder.fmul(gap, gap)
        else:
            unsigned = builder.and_(builder.bitcast(gap, _INTS), _INTS([0x7FFFFFFF] * LANES))
            cost = builder.bitcast(unsigned, _FLOATS)
        # Non-negative floats order as their bits do, and the integer minimum has the shorter latency.
        least, *others = (builder.bitcast(value, _INTS) for value in args[2:5])
        for other in others:
            least = builder.select(builder.icmp_signed("<", least, other), least, other)
        return builder.fadd(cost, builder.bitcast(least, _FLOATS))

    return _vector(x, y, diagonal, left, up, squared), emit


@njit(cache=True, nogil=True)
def _warp(x: Floats, y: Floats, row: Floats, band: int, squared: bool) -> None:
    """Leave in `row[-1]` the distance between each column of `x` and the same column of `y`.

    `row[j + 1]` holds the cost of reaching sample `j` of `y` in the last finished row. Four rows advance
    together in registers, so that `row` is read and written once for four cells.
    """
    n, m = len(x), len(y)
    far = _splat(np.inf)
    for j in range(m + 1):
        _store(row, j, far)
    _store(row, 0, _splat(0.0))
    for i in range(0, n - 3, 4):
        x0, x1, x2, x3 = _load(x, i), _load(x, i + 1), _load(x, i + 2), _load(x, i + 3)
        j, stop = max(0, i - band), min(m, i + band + 4)
        shared_from, shared_to = i + 3 - band, min(m, i + band + 1)
        corner, a, b, c, d = _load(row, j), far, far, far, far
        _store(row, 0, far)
        while j < stop:
            if shared_from <= j < shared_to:
                for k in range(j, shared_to):
                    sample, up = _load(y, k), _load(row, k + 1)
                    a1 = _cell(x0, sample, corner, a, up, squared)
                    b1 = _cell(x1, sample, a, b, a1, squared)
                    c1 = _cell(x2, sample, b, c, b1, squared)
                    d = _cell(x3, sample, c, d, c1, squared)
                    corner, a, b, c = up, a1, b1, c1
                    _store(row, k + 1, d)
                j = shared_to
            else:
                sample, up = _load(y, j), _load(row, j + 1)
                a1 = _cell(x0, sample, corner, a, up, squared) if abs(i - j) <= band else far
                b1 = _cell(x1, sample, a, b, a1, squared) if abs(i + 1 - j) <= band else far
                c1 = _cell(x2, sample, b, c, b1, squared) if abs(i + 2 - j) <= band else far
                d = _cell(x3, sample, c, d, c1, squared) if abs(i + 3 - j) <= band else far
                corner, a, b, c = up, a1, b1, c1
                _store(row, j + 1, d)
                j += 1
    for i in range(n - n % 4, n):
        x0, a, corner = _load(x, i), far, _load(row, max(0, i - band))
        _store(row, 0, far)
        for j in range(max(0, i - band), min(m, i + band + 1)):
            up = _load(row, j + 1)
            a = _cell(x0, _load(y, j), corner, a, up, squared)
            corner = up
            _store(row, j + 1, a)


@njit(cache=True, nogil=True)
def _vectors(count: int) -> Floats:
    """Room for `count` vectors, none of which straddles two cache lines."""
    memory = np.empty((count + 1) * LANES, np.float32)
    skip = (-np.int64(memory.ctypes.data) % 64) // 4
    return memory[skip : skip + count * LANES].reshape(count, LANES)


@njit(cache=True, nogil=True)
def _fill(lanes: Floats, series: Floats, wanted: Ints, held: Ints) -> None:
    """Put `series[wanted]` into the columns of `lanes`, which so far hold `series[held]`."""
    if wanted.min() == wanted.max():
        source = series[wanted[0]]
        for i in range(len(lanes)):
            _store(lanes, i, _splat(source[i]))
        held[:] = wanted[0]
        return
    for lane in range(len(wanted)):
        if held[lane] != wanted[lane]:
            held[lane] = wanted[lane]
            source = series[wanted[lane]]
            for i in range(len(lanes)):
                lanes[i, lane] = source[i]


@njit(cache=True, nogil=True)
def warp_pairs(a: Floats, b: Floats, rows: Ints, columns: Ints, band: int, squared: bool) -> Floats:
    """The distance from `a[rows[k]]` to `b[columns[k]]` for each `k`. Nothing is checked.

    A lane is refilled only when its series changes, and a series that all lanes share is broadcast.
    """
    x, y, row = _vectors(a.shape[1]), _vectors(b.shape[1]), _vectors(b.shape[1] + 1)
    x[:], y[:] = 0, 0
    in_x, in_y = np.full(LANES, -1), np.full(LANES, -1)
    distances = np.empty(len(rows), np.float32)
    for start in range(0, len(rows), LANES):
        stop = min(start + LANES, len(rows))
        _fill(x, a, rows[start:stop], in_x)
        _fill(y, b, columns[start:stop], in_y)
        if squared:
            _warp(x, y, row, band, True)
        else:
            _warp(x, y, row, band, False)
        for k in range(start, stop):
            distances[k] = row[-1, k - start]
    return distances
