import numpy as np
import pytest

from pcgbench.errors import PcgError
from pcgbench.learning import relieff
from pcgbench.learning.relieff import ReliefF, relieff_scores


def parity(rows=120, columns=6):
    """The class is the product of two signs, so neither column tells it alone."""
    X = np.random.default_rng(0).uniform(-1, 1, (rows, columns))
    return X * np.arange(1, columns + 1) + 100, np.where(X[:, 1] * X[:, 4] > 0, 1, -1)


def equation_7(X, y, k):
    X = X / np.ptp(X, axis=0)
    total = 0
    for m in range(len(X)):
        squares = (X - X[m]) ** 2
        order = np.array([s for s in np.argsort(squares.sum(axis=1)) if s != m])
        total += squares[order[y[order] != y[m]][:k]].mean(axis=0)
        total -= squares[order[y[order] == y[m]][:k]].mean(axis=0)
    return total / len(X)


@pytest.mark.parametrize("neighbours", [1, 10, 500])
@pytest.mark.parametrize("cells", [1, 1000, 10**6])
def test_equals_the_printed_equation_however_it_is_blocked(neighbours, cells, monkeypatch):
    monkeypatch.setattr(relieff, "_BLOCK_CELLS", cells)
    X, y = parity()
    np.testing.assert_allclose(relieff_scores(X, y, neighbours=neighbours), equation_7(X, y, neighbours))


def test_absolute_form_equals_skrebate():
    skrebate = pytest.importorskip("skrebate", reason="needs the extra `bench`")
    X, y = parity()
    expected = skrebate.ReliefF(n_features_to_select=2, n_neighbors=10).fit(X, y).feature_importances_
    np.testing.assert_allclose(relieff_scores(X, y, difference="absolute"), expected, atol=1e-12)


def test_selects_the_interacting_columns_and_clips_keep():
    X, y = parity()
    assert ReliefF(keep=2).fit(X, y).get_support(indices=True).tolist() == [1, 4]
    assert ReliefF(keep=0.4).fit(X, y).get_support(indices=True).tolist() == [1, 4]
    np.testing.assert_array_equal(ReliefF(keep=314).fit_transform(X, y), parity()[0])


def test_capped_queries_estimate_the_same_scores():
    X, y = parity(rows=900)
    np.testing.assert_allclose(relieff_scores(X, y, max_queries=300), relieff_scores(X, y), atol=0.01)


def test_constant_column_and_lone_row():
    X, _ = parity()
    X[:, 0] = 0.1
    scores = relieff_scores(X, np.r_[1, -np.ones(len(X) - 1)])
    assert scores[0] == 0
    assert np.isfinite(scores).all()


def test_bad_input_is_named():
    X, y = parity()
    with pytest.raises(PcgError, match="two classes"):
        ReliefF().fit(X, np.ones_like(y))
    with pytest.raises(PcgError, match="keep is 0"):
        ReliefF(keep=0).fit(X, y)
