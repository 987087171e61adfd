import numpy as np
import pytest
from imblearn.pipeline import Pipeline
from sklearn.impute import SimpleImputer
from sklearn.linear_model import LogisticRegression

from pcgbench.evaluation.dataset import Dataset
from pcgbench.evaluation.tabular import Method
from pcgbench.learning.balancers import Balancer, Synthetic
from pcgbench.learning.unsure import ZeroCluster

ROWS = np.arange(100)
LABEL = np.where(ROWS % 4, -1, 1)


class Witness(LogisticRegression):
    def fit(self, X, y, kind):
        self.rows_, self.kind_ = X, kind
        return super().fit(X, y)


def fit(zero, balancer):
    values = (np.random.default_rng(0).uniform(1, 2, (100, 3)) + (LABEL[:, None] > 0)) * ~zero[:, None]
    names, real = list("abc"), np.full(100, "real")
    data = Dataset(
        values, names, values, names, LABEL, ROWS >= 0, 0 * ROWS, ROWS, real, None, np.array(["a"])
    )
    steps = [("impute", SimpleImputer()), ("scale", "passthrough"), ("select", "passthrough")]
    pipeline = Pipeline([*steps, ("balance", balancer), ("model", Witness())])
    return data, Method(pipeline, {}, [0.0], ZeroCluster(names)).fit(data, ROWS[:80], [])


def test_the_cluster_at_zero_is_unsure_and_reaches_neither_balancer_nor_model():
    zero = ROWS % 10 == 0
    data, fitted = fit(zero, Synthetic())
    model = fitted.pipeline["model"]
    np.testing.assert_array_equal(model.rows_[model.kind_ == "real"], data.values[:80][~zero[:80]])
    assert (model.kind_ == "synthetic").sum() == 56 - 16
    assert model.rows_[model.kind_ == "synthetic"].min() >= 2
    np.testing.assert_array_equal(fitted.predict(data, ROWS[80:])["answer"] == 0, zero[80:])
    assert fitted.details()["zero_share"] == pytest.approx(0.1)


def test_nothing_is_set_aside_if_a_class_would_vanish_and_the_record_says_so():
    _, fitted = fit(LABEL > 0, Balancer())
    assert len(fitted.pipeline["model"].rows_) == 80
    assert "no recording set aside" in fitted.details()["notes"][0]
