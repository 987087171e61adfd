"""Feature selection by a t-test filter and by forward search."""

from typing import Any

import numpy as np
from sklearn.base import BaseEstimator
from sklearn.feature_selection import SelectorMixin, SequentialFeatureSelector
from sklearn.model_selection import StratifiedKFold

from pcgbench.types import ABNORMAL, NORMAL, Floats, Ints, Mask


class _Selector(SelectorMixin, BaseEstimator):
    """Keeps at most `keep` columns."""

    keep: int

    def fit(self, X: Floats, y: Ints) -> "_Selector":
        self.n_features_in_ = X.shape[1]
        self.support_ = np.full(X.shape[1], X.shape[1] <= self.keep)
        if X.shape[1] > self.keep:
            self.support_[self._choose(X, y)] = True
        return self

    def _choose(self, X: Floats, y: Ints) -> Ints:
        raise NotImplementedError

    def _get_support_mask(self) -> Mask:
        return self.support_


class TTestFilter(_Selector):
    """The columns with the lowest p-values in Student's two-sample t-test."""

    def __init__(self, keep: int = 40) -> None:
        self.keep = keep

    def _choose(self, X: Floats, y: Ints) -> Ints:
        normal, abnormal = X[y == NORMAL], X[y == ABNORMAL]
        within = len(normal) * normal.var(axis=0) + len(abnormal) * abnormal.var(axis=0)
        evidence = (normal.mean(axis=0) - abnormal.mean(axis=0)) ** 2 / (within + 1e-12)
        return np.argsort(-evidence, kind="stable")[: self.keep]


class ForwardSelection(_Selector):
    """Wrapper forward selection: adds the column that most raises cross-validated balanced accuracy.

    The wrapped classifier is `estimator`, or by default a linear discriminant with equal priors, for which
    all candidates of a step are scored at once.
    """

    def __init__(self, keep: int = 7, estimator: Any = None, folds: int = 5, random_state: int = 0) -> None:
        self.keep = keep
        self.estimator = estimator
        self.folds = folds
        self.random_state = random_state

    def _choose(self, X: Floats, y: Ints) -> Ints:
        folds = min(self.folds, int(np.unique(y, return_counts=True)[1].min()))
        splitter = StratifiedKFold(max(folds, 2), shuffle=True, random_state=self.random_state)
        splits = list(splitter.split(X, y)) if folds > 1 else [(np.arange(len(y)),) * 2]
        if self.estimator is not None:
            search = SequentialFeatureSelector(
                self.estimator, n_features_to_select=self.keep, scoring="balanced_accuracy", cv=splits
            )
            return search.fit(X, y).get_support(indices=True)
        discriminants = [_GrowingDiscriminant(X, y, train, test) for train, test in splits]
        chosen: list[int] = []
        for _ in range(self.keep):
            accuracy = np.mean([discriminant.accuracies() for discriminant in discriminants], axis=0)
            accuracy[chosen] = -1
            chosen.append(int(accuracy.argmax()))
            for discriminant in discriminants:
                discriminant.add(chosen[-1])
        return np.array(chosen)


class _GrowingDiscriminant:
    """Class-balanced least squares on the labels, which is Fisher's discriminant, a column at a time.

    The remaining columns are kept orthogonal to the chosen ones, so each candidate needs one coefficient.
    """

    def __init__(self, X: Floats, y: Ints, train: Ints, test: Ints) -> None:
        weights, self.test_weights = (0.5 / np.bincount(y[r] > 0)[(y[r] > 0) * 1] for r in (train, test))
        centre, root = weights @ X[train], np.sqrt(weights)
        self.train, self.target = (X[train] - centre) * root[:, None], y[train] * root
        self.test, self.abnormal = X[test] - centre, y[test] == ABNORMAL
        self.decision = np.zeros(len(test))

    def _projection(self, vector: Floats, columns: Floats) -> Floats:
        return vector @ columns / (np.einsum("ij,ij->j", columns, columns) + 1e-12)

    def accuracies(self) -> Floats:
        decisions = self.decision[:, None] + self.test * self._projection(self.target, self.train)
        return self.test_weights @ ((decisions > 0) == self.abnormal[:, None])

    def add(self, column: int) -> None:
        train, test = self.train[:, [column]], self.test[:, [column]]
        self.decision += test @ self._projection(self.target, train)
        shares = self._projection(self.train.T, train).T
        self.train -= train * shares
        self.test -= test * shares
