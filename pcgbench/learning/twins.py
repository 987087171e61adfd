"""Turning fitted scikit-learn classifiers into plain arrays."""

from typing import Any

import numpy as np
from sklearn.ensemble import HistGradientBoostingClassifier, RandomForestClassifier
from sklearn.linear_model import LogisticRegression

from pcgbench.errors import PcgError
from pcgbench.learning.linear_svm import LinearSvm
from pcgbench.learning.scorers import Linear, Scorer, Trees
from pcgbench.types import Floats


def as_scorer(model: Any) -> Scorer:
    """The plain-array twin of a fitted classifier."""
    if isinstance(getattr(model, "scorer_", None), Scorer):
        return model.scorer_
    if isinstance(model, LogisticRegression | LinearSvm):
        return as_linear(model, 1.0)
    if isinstance(model, HistGradientBoostingClassifier):
        # scikit-learn has no public view of these trees; a test holds the twin to its answers.
        tables = [step[0].nodes for step in model._predictors]
        keys = ("is_leaf", "feature_idx", "num_threshold", "left", "right", "value")
        return _trees(
            [[table[key] for key in keys] for table in tables], model._baseline_prediction.item(), False
        )
    if isinstance(model, RandomForestClassifier):
        trees = [estimator.tree_ for estimator in model.estimators_]
        nodes = [
            [
                t.children_left < 0,
                t.feature,
                t.threshold,
                t.children_left,
                t.children_right,
                t.value[:, 0, 1] / len(trees),
            ]
            for t in trees
        ]
        return _trees(nodes, 0.0, True)
    raise PcgError(
        f"A model file cannot hold a {type(model).__name__}. "
        "Export with model=findings, murmur_network, logistic, linear_svm, gradient_boosting "
        "or random_forest."
    )


def as_linear(model: Any, slope: float) -> Linear:
    slopes: Floats = slope * model.coef_[0].astype(float)
    return Linear(np.arange(len(slopes)), slopes, slope * float(model.intercept_[0]))


def _trees(trees: list[list[np.ndarray]], intercept: float, as_probability: bool) -> Trees:
    """Each tree is its nodes' leaf flag, column, threshold, left child, right child and value."""
    sizes = np.array([len(tree[0]) for tree in trees])
    roots = sizes.cumsum() - sizes
    is_leaf, column, threshold, left, right, value = (
        np.concatenate(part) for part in zip(*trees, strict=True)
    )
    leaf, own, start = is_leaf.astype(bool), np.arange(len(value)), roots.repeat(sizes)
    children = [np.where(leaf, own, start + side.astype(int)) for side in (left, right)]
    columns, thresholds = np.where(leaf, 0, column).astype(int), np.where(leaf, 0, threshold)
    return Trees(
        roots, columns, thresholds, children[0], children[1], value * leaf, intercept, as_probability
    )
