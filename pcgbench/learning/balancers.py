"""Ways of evening out the classes of a training fold.

A balancer may weight the rows (`weights`) and may add synthetic ones after scaling and selection
(`fit_resample`, as an imbalanced-learn sampler). Copies and omissions are expressed as weights.
"""

from collections.abc import Sequence

import numpy as np
from imblearn.over_sampling import ADASYN, SMOTE, RandomOverSampler
from sklearn.base import BaseEstimator

from pcgbench.errors import PcgError
from pcgbench.types import ABNORMAL, NORMAL, Floats, Ints, Mask


class Balancer(BaseEstimator):
    """Leaves the fold as it is."""

    # Candidates for a further factor on the abnormal class's weight; the inner splits choose one.
    abnormal_costs: Sequence[float] = (1.0,)

    def weights(self, y: Ints, population: Ints, clean: Mask) -> Floats:
        """One weight per row. A row of weight 0 is left out before anything is fitted."""
        return np.ones(len(y))

    def fit(self, X: Floats, y: Ints) -> "Balancer":
        return self

    def fit_resample(self, X: Floats, y: Ints) -> tuple[Floats, Ints]:
        """The rows given, followed by any synthetic ones."""
        return X, y


class ClassWeights(Balancer):
    """Both classes weigh the same in total."""

    def __init__(self, abnormal_costs: Sequence[float] = (1.0,)) -> None:
        self.abnormal_costs = abnormal_costs

    def weights(self, y: Ints, population: Ints, clean: Mask) -> Floats:
        _, cell, counts = np.unique(y, return_inverse=True, return_counts=True)
        return len(y) / (len(counts) * counts[cell])


class PopulationWeights(Balancer):
    """Both classes weigh the same inside each population, so that knowing the population tells nothing.

    A population's total weight is its size to the power `size_power`: 0 makes all populations equal.
    """

    def __init__(self, size_power: float = 0.0) -> None:
        self.size_power = size_power

    def weights(self, y: Ints, population: Ints, clean: Mask) -> Floats:
        _, cell, counts = np.unique(2 * population + (y == ABNORMAL), return_inverse=True, return_counts=True)
        weights = np.bincount(population)[population] ** self.size_power / counts[cell]
        return weights / weights.mean()


class CleanEqual(Balancer):
    """Clean recordings only, as many of each class inside each population (Bouril et al. 2016)."""

    def __init__(self, random_state: int = 0) -> None:
        self.random_state = random_state

    def weights(self, y: Ints, population: Ints, clean: Mask) -> Floats:
        rng, weights = np.random.default_rng(self.random_state), np.zeros(len(y))
        for code in np.unique(population):
            classes = [
                np.flatnonzero((population == code) & clean & (y == label)) for label in (NORMAL, ABNORMAL)
            ]
            for rows in classes:
                weights[rng.choice(rows, min(map(len, classes)), replace=False)] = 1
        if not weights.any():
            raise PcgError("No population has clean recordings of both classes. Choose another `balance`.")
        return weights


class Bootstrap(Balancer):
    """Draws the smaller class with replacement until it matches the larger."""

    def __init__(self, random_state: int = 0) -> None:
        self.random_state = random_state

    def weights(self, y: Ints, population: Ints, clean: Mask) -> Floats:
        sampler = RandomOverSampler(random_state=self.random_state)
        sampler.fit_resample(y[:, None], y)
        return np.bincount(sampler.sample_indices_).astype(float)


class Synthetic(Balancer):
    """SMOTE or ADASYN up to equal classes (ADASYN's beta of 1), with a fallback where they cannot run.

    Few minority rows lower `neighbours`; where ADASYN finds nothing hard to learn, SMOTE takes over; a
    single minority row is copied. `note_` says which happened, and is logged with the run.
    """

    def __init__(self, adaptive: bool = False, neighbours: int = 5, random_state: int = 0) -> None:
        self.adaptive = adaptive
        self.neighbours = neighbours
        self.random_state = random_state

    def fit_resample(self, X: Floats, y: Ints) -> tuple[Floats, Ints]:
        neighbours = min(self.neighbours, int(np.unique(y, return_counts=True)[1].min()) - 1)
        self.note_ = "" if neighbours == self.neighbours else f"too few rows: {neighbours} neighbours used"
        if neighbours < 1:
            self.note_ = "one minority row: copied"
            return RandomOverSampler(random_state=self.random_state).fit_resample(X, y)
        if self.adaptive:
            try:
                return ADASYN(n_neighbors=neighbours, random_state=self.random_state).fit_resample(X, y)
            except (RuntimeError, ValueError):
                self.note_ = "classes well separated or nearly equal: SMOTE used for ADASYN"
        return SMOTE(k_neighbors=neighbours, random_state=self.random_state).fit_resample(X, y)
