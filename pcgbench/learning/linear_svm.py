"""A linear SVM solved by Newton's method (Keerthi and DeCoste 2005).

It minimises what scikit-learn's `LinearSVC` does, and exists because tuning needs tens of thousands of
fits: starting from the previous solution, a few Cholesky solves reach the exact optimum.
"""

import numpy as np
import scipy.linalg
from sklearn.base import BaseEstimator, ClassifierMixin

from pcgbench.errors import PcgError
from pcgbench.types import ABNORMAL, NORMAL, Floats, Ints

_MOST_STEPS = 100


class LinearSvm(ClassifierMixin, BaseEstimator):
    """Squared hinge loss with an L2 penalty on the weights and the intercept. Labels are -1 and 1."""

    def __init__(self, C: float = 1.0, warm_start: bool = True) -> None:
        self.C = C
        self.warm_start = warm_start

    def fit(self, X: Floats, y: Ints, sample_weight: Floats | None = None) -> "LinearSvm":
        root_cost = np.sqrt(2 * self.C * (np.ones(len(y)) if sample_weight is None else sample_weight))
        rows = np.column_stack([X, np.ones(len(y))])
        rows *= (y * root_cost)[:, None]
        reuse = self.warm_start and getattr(self, "n_features_in_", None) == X.shape[1]
        weights = np.append(self.coef_, self.intercept_) if reuse else np.zeros(rows.shape[1])
        slack = root_cost - rows @ weights
        wide = rows.shape[1] > len(rows)
        gram, active = rows @ rows.T if wide else np.zeros((rows.shape[1],) * 2), np.zeros(len(y), bool)
        for _ in range(_MOST_STEPS):
            before, active = active, slack > 0
            if wide:
                step = _ridge(gram[np.ix_(active, active)], root_cost[active]) @ rows[active] - weights
            else:
                # Few rows cross the margin from one step to the next, so only those are added or taken out.
                joined, left = rows[active & ~before], rows[before & ~active]
                gram += joined.T @ joined - left.T @ left
                step = _ridge(gram, (root_cost * active) @ rows) - weights
            change = rows @ step
            if np.array_equal(slack > change, active):
                weights += step
                break
            length = _step_length(weights, step, slack, change)
            weights += length * step
            slack -= length * change
        self.coef_: Floats = weights[None, :-1]
        self.intercept_: Floats = weights[-1:]
        self.classes_, self.n_features_in_ = np.array([NORMAL, ABNORMAL]), X.shape[1]
        return self

    def decision_function(self, X: Floats) -> Floats:
        return X @ self.coef_[0] + self.intercept_[0]

    def predict(self, X: Floats) -> Ints:
        return np.where(self.decision_function(X) > 0, ABNORMAL, NORMAL)


def _ridge(gram: Floats, targets: Floats) -> Floats:
    """Solves (gram + I) x = targets. LAPACK is called directly, as SciPy's checks take as long again."""
    if not len(gram):
        return targets
    _, solution, failed = scipy.linalg.lapack.dposv(gram + np.eye(len(gram)), targets)
    if failed:
        raise PcgError("The linear SVM cannot be solved on features this large. Pass scale=minmax.")
    return solution


def _step_length(weights: Floats, step: Floats, slack: Floats, change: Floats) -> float:
    """Where the objective is least along `step`: Newton's method on a piecewise linear slope."""
    length = 1.0
    for _ in range(_MOST_STEPS):
        active = slack > length * change
        moving = change[active]
        curvature = step @ step + moving @ moving + 1e-300
        previous, length = length, float((moving @ slack[active] - weights @ step) / curvature)
        if abs(length - previous) < 1e-6:
            break
    return length
