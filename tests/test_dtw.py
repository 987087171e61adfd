import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pcgbench.dtw import cdist, pair_distances, self_distances


def series(count, samples, seed=0):
    return np.random.default_rng(seed).standard_normal((count, samples)).astype(np.float32)


def plain(a, b, band, cost):
    """The textbook recurrence over the whole table."""
    table = np.full((a.shape[1] + 1, b.shape[1] + 1, len(a), len(b)), np.inf, np.float32)
    table[0, 0] = 0
    for i, j in np.ndindex(a.shape[1], b.shape[1]):
        if abs(i - j) <= band:
            gap = np.abs(a[:, i, None] - b[:, j])
            before = np.minimum.reduce([table[i, j], table[i, j + 1], table[i + 1, j]])
            table[i + 1, j + 1] = before + (gap if cost == "absolute" else gap * gap)
    return table[-1, -1]


@pytest.mark.parametrize("cost", ["absolute", "squared"])
def test_every_small_shape_equals_the_plain_recurrence_exactly(cost):
    for n, m in np.ndindex(13, 13):
        a, b = series(2, n + 1), series(3, m + 1, seed=1)
        for band in abs(n - m) + np.array([0, 1, 2, 5, 10**12]):
            np.testing.assert_array_equal(cdist(a, b, band=band, cost=cost), plain(a, b, band, cost))


@given(st.integers(0, 70), st.integers(0, 140), st.integers(1, 3))
def test_any_number_of_series_and_threads(rows, columns, n_jobs):
    a, b = series(rows, 9), series(columns, 10, seed=1)
    np.testing.assert_array_equal(cdist(a, b, band=3, n_jobs=n_jobs), plain(a, b, 3, "absolute"))


@pytest.mark.parametrize(
    ("cost", "inner", "power"), [("absolute", "euclidean", 1), ("squared", "squared euclidean", 2)]
)
def test_agrees_with_dtaidistance(cost, inner, power):
    peer = pytest.importorskip("dtaidistance.dtw", reason="needs the extra `bench`")
    a, b = series(3, 480).astype(float), series(4, 480, seed=1).astype(float)
    expected = [
        [peer.distance_fast(x, y, window=49, inner_dist=inner, use_pruning=False) for y in b] for x in a
    ]
    np.testing.assert_allclose(cdist(a, b, band=48, cost=cost), np.power(expected, power), rtol=1e-5)


@pytest.mark.parametrize("count", [1, 2, 16, 17, 27, 50])
def test_a_pair_has_the_same_bits_by_every_route(count):
    a = series(count, 61)
    full = cdist(a, a, band=7)
    rows, columns = np.random.default_rng(0).integers(count, size=(2, 99))
    rows.sort()
    np.testing.assert_array_equal(full, full.T)
    np.testing.assert_array_equal(self_distances(a, band=7), full)
    np.testing.assert_array_equal(pair_distances(a, a, rows, columns, band=7), full[rows, columns])


def test_nothing_to_compare():
    assert self_distances(series(0, 5), band=1).shape == (0, 0)
    assert pair_distances(series(2, 5), series(2, 5), [], [], band=1).shape == (0,)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"a": [1.0, 2.0, 3.0]}, "one series per row"),
        ({"a": [[1.0, 2.0], [3.0]]}, "one length"),
        ({"a": [[1j, 2, 3]]}, "real numbers"),
        ({"b": [[1.0, np.nan, 3.0]]}, "b holds NaN"),
        ({"b": [[1.0, 1e300, 3.0]]}, "too large"),
        ({"b": [[1.0] * 6]}, "widen the band to 3"),
        ({"band": -1}, "band is -1"),
        ({"band": 0.1}, "band is 0.1"),
        ({"cost": "cosine"}, "cost is 'cosine'"),
        ({"n_jobs": 0}, "n_jobs is 0"),
    ],
)
def test_bad_input_is_named(change, message):
    with pytest.raises(ValueError, match=message):
        cdist(**{"a": [[1, 2, 3]], "b": [[1, 2, 3]], "band": 1} | change)


@pytest.mark.parametrize(("rows", "columns"), [([2], [0]), ([0], [-1]), ([0.5], [0]), ([0, 1], [0])])
def test_bad_indices_are_refused(rows, columns):
    with pytest.raises(ValueError, match=r"rows|columns"):
        pair_distances(series(2, 5), series(2, 5), rows, columns, band=1)
