"""An exported forest decides as scikit-learn's does, also where a value lies on a threshold."""

from types import SimpleNamespace

import numpy as np
import pytest
from sklearn.ensemble import RandomForestClassifier
from sklearn.impute import SimpleImputer
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import MinMaxScaler, StandardScaler

from pcgbench.learning.scorers import decode, encode
from pcgbench.prediction.export import _classifier


@pytest.mark.parametrize("scaler", ["passthrough", MinMaxScaler(), StandardScaler()])
def test_ties_fall_on_the_same_side(scaler):
    rng = np.random.default_rng(0)
    # Trained on even tenths, the thresholds lie on the odd ones.
    X, ties = (np.float32(0.1 * (2 * rng.integers(3, 15, (200, 4)) + odd)) for odd in (0, 1))
    forest = RandomForestClassifier(10, random_state=0)
    steps = [("impute", SimpleImputer()), ("scale", scaler), ("select", "passthrough"), ("model", forest)]
    pipeline = Pipeline(steps).fit(X, rng.choice([-1, 1], len(X)))
    fitted = SimpleNamespace(pipeline=pipeline, chosen={"threshold": 0.0})
    scorer = decode(encode(_classifier(fitted, SimpleNamespace(names=list("abcd")))))
    found = 1 / (1 + np.exp(-scorer(ties.astype(float))))
    np.testing.assert_allclose(found, pipeline.predict_proba(ties)[:, 1], atol=1e-6)
