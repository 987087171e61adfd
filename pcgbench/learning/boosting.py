"""scikit-learn's gradient-boosted trees, with cheap binning."""

import numpy as np
from sklearn.ensemble import HistGradientBoostingClassifier

from pcgbench.types import Floats, Ints


class BoostedTrees(HistGradientBoostingClassifier):
    """Rounds each column to `max_bins` of its quantiles before fitting.

    Given sample weights, scikit-learn otherwise takes one weighted percentile per column and bin, which for
    hundreds of columns costs many times what growing the trees does. It puts its thresholds midway between
    the rounded values, so new rows need no rounding.
    """

    def fit(self, X: Floats, y: Ints, sample_weight: Floats | None = None) -> "BoostedTrees":
        ranks = ((np.arange(self.max_bins) + 0.5) / self.max_bins * len(X)).astype(int)
        rounded = np.empty(X.shape, order="F")
        for index, levels in enumerate(np.sort(X, axis=0)[ranks].T):
            rounded[:, index] = levels[np.searchsorted((levels[1:] + levels[:-1]) / 2, X[:, index])]
        # With leaves of the usual size, a corpus of a few dozen recordings could not be split at all.
        usual: int = self.get_params()["min_samples_leaf"]
        self.set_params(min_samples_leaf=min(usual, 1 + len(X) // 10))
        return super().fit(rounded, y, sample_weight).set_params(min_samples_leaf=usual)
