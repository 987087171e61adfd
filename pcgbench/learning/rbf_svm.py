"""A Gaussian SVM whose kernel matrix comes from BLAS, several times faster than libsvm's own."""

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.metrics.pairwise import euclidean_distances, rbf_kernel
from sklearn.svm import SVC

from pcgbench.types import ABNORMAL, NORMAL, Floats, Ints

# Beyond this many rows the matrix would be too large, and libsvm computes the kernel as it goes.
_LARGEST_MATRIX = 6000
_HEURISTIC_ROWS = 500
# Beyond this the kernel would be a subnormal number, which is slow to compute with.
_MOST_EXPONENT = 60


class RbfSvm(ClassifierMixin, BaseEstimator):
    """The kernel is exp(-gamma·d²). With `gamma=None`, 1/gamma is the median d² in a subsample."""

    def __init__(self, C: float = 1.0, gamma: float | None = None, random_state: int = 0) -> None:
        self.C = C
        self.gamma = gamma
        self.random_state = random_state

    def fit(self, X: Floats, y: Ints, sample_weight: Floats | None = None) -> "RbfSvm":
        self.gamma_ = self._median_gamma(X) if self.gamma is None else self.gamma
        if len(X) > _LARGEST_MATRIX:
            svm = SVC(C=self.C, gamma=self.gamma_).fit(X, y, sample_weight)
        else:
            svm = SVC(C=self.C, kernel="precomputed").fit(self._kernel(X), y, sample_weight)
        self.support_vectors_, self.dual_coef_ = X[svm.support_].astype(float), svm.dual_coef_[0]
        self.intercept_, self.classes_, self.n_features_in_ = svm.intercept_[0], svm.classes_, X.shape[1]
        return self

    def decision_function(self, X: Floats) -> Floats:
        return rbf_kernel(X, self.support_vectors_, gamma=self.gamma_) @ self.dual_coef_ + self.intercept_

    def predict(self, X: Floats) -> Ints:
        return np.where(self.decision_function(X) > 0, ABNORMAL, NORMAL)

    def _median_gamma(self, X: Floats) -> float:
        sample = X[np.random.default_rng(self.random_state).permutation(len(X))[:_HEURISTIC_ROWS]]
        squared = euclidean_distances(sample, squared=True)
        return 1 / float(np.median(squared[squared > 0])) if squared.any() else 1.0

    def _kernel(self, X: Floats) -> Floats:
        # Tuning refits one estimator on the same rows with another C, which leaves the kernel as it was.
        rows, gamma, matrix = getattr(self, "_last_kernel", (X[:0], 0.0, X[:0]))
        if gamma != self.gamma_ or not np.array_equal(rows, X):
            # Single precision is all that libsvm keeps of a kernel. Centring stops the squares cancelling.
            centred = (X - np.median(X[:_HEURISTIC_ROWS], axis=0)).astype(np.float32)
            squared, norms = -2 * (centred @ centred.T), np.einsum("ij,ij->i", centred, centred)
            squared += norms
            squared += norms[:, None]
            np.fill_diagonal(squared, 0)
            np.clip(squared, 0, _MOST_EXPONENT / self.gamma_, out=squared)
            matrix = np.exp(np.float32(-self.gamma_) * squared).astype(float)
            self._last_kernel = X.copy(), self.gamma_, matrix
        return matrix
