"""A committee of networks that judges both class and quality (Zabihi et al. 2016)."""

from itertools import islice, product
from math import ceil
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from pcgbench.errors import PcgError
from pcgbench.learning.levenberg import system_size, train
from pcgbench.learning.network import forward, initial_weights
from pcgbench.score import challenge_score
from pcgbench.types import ABNORMAL, NORMAL, UNSURE, Floats, Ints, Mask

# The paper's committee: vote thresholds are out of this many, and each network leaves out one such fold.
_FOLDS = 20
# Beyond this order one Cholesky factorisation takes a second, and a committee needs hundreds.
_LARGEST_SYSTEM = 5000


class NetworkCommittee(ClassifierMixin, BaseEstimator):
    """Networks with two tanh layers and four outputs: normal, abnormal, clean and noisy.

    Each trains for `epochs` of Levenberg-Marquardt on all but a twentieth of the rows, with the lighter class
    redrawn to the mass of the heavier if `bootstrap`, or instead the heavier thinned if `undersample`. Above
    zero, `step_tolerance` trades exact steps for speed (see `conjugate_step`).

    The rule "average" follows the mean outputs. The rule "vote" answers unsure from `unsure_votes` of 20 and
    otherwise abnormal from `abnormal_votes` of 20, in proportion for other numbers of `networks`. With
    `learn_votes`, a second committee is trained without a fifth of the real training rows, and the thresholds
    that score best on that fifth are used.
    """

    def __init__(
        self,
        networks: int = 20,
        hidden: int = 25,
        epochs: int = 15,
        rule: str = "vote",
        unsure_votes: int = 17,
        abnormal_votes: int = 7,
        learn_votes: bool = False,
        bootstrap: bool = True,
        random_state: int | None = 0,
        undersample: bool = False,
        step_tolerance: float = 0.0,
    ) -> None:
        self.networks = networks
        self.hidden = hidden
        self.epochs = epochs
        self.rule = rule
        self.unsure_votes = unsure_votes
        self.abnormal_votes = abnormal_votes
        self.learn_votes = learn_votes
        self.bootstrap = bootstrap
        self.random_state = random_state
        self.undersample = undersample
        self.step_tolerance = step_tolerance

    def fit(
        self,
        X: ArrayLike,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        clean: ArrayLike | None = None,
        kind: ArrayLike | None = None,
    ) -> Self:
        """`X` is scaled to [0, 1]. A row is made up if its `kind` is not "real", or if it lies beyond the end
        of `clean`; those last count as clean.
        """
        self._check_settings()
        table, labels = validate_data(self, X, y, dtype=np.float32)
        mass = np.ones(len(table)) if sample_weight is None else np.asarray(sample_weight, dtype=float)
        known = np.ones(len(table), bool) if clean is None else np.asarray(clean, dtype=bool)
        if mass.shape != labels.shape or not (np.isfinite(mass) & (mass >= 0)).all():
            raise PcgError(f"sample_weight must hold {len(table)} finite weights, none of them negative.")
        if known.ndim != 1 or len(known) > len(table):
            raise PcgError(f"clean must hold at most {len(table)} quality labels, one per row.")
        if kind is not None and np.shape(kind) != labels.shape:
            raise PcgError(f"kind must hold {len(table)} names, one per row.")
        if set(labels[mass > 0]) != {NORMAL, ABNORMAL}:
            raise PcgError("The network committee needs training rows of both classes, labelled -1 and 1.")
        self.classes_ = np.array([NORMAL, ABNORMAL])
        self.sizes_ = (table.shape[1], self.hidden, self.hidden, 4)
        if (size := system_size(self.sizes_, len(table))) > _LARGEST_SYSTEM:
            raise PcgError(
                f"Levenberg-Marquardt on {table.shape[1]} features and {len(table)} rows would solve {size} "
                f"equations at every step, and the limit is {_LARGEST_SYSTEM}. Add a selector that keeps "
                "a few dozen features (select=relieff with a small keep), or use fewer hidden units."
            )

        quality = np.r_[known, np.ones(len(table) - len(known), bool)]
        mass = mass / mass[mass > 0].mean()
        rng = np.random.default_rng(self.random_state)
        self.weights_ = self._train(table, labels, quality, mass, rng)
        self.unsure_votes_, self.abnormal_votes_ = self._given_votes()
        if self.learn_votes:
            # Synthetic rows and altered copies come from real rows, so they would leak the held-out fifth.
            real = (np.arange(len(table)) < len(known)) & (kind is None or np.asarray(kind) == "real")
            self._learn_votes(table[real], labels[real], quality[real], mass[real], rng)
        return self

    def decision_function(self, X: ArrayLike) -> Floats:
        """Above zero for abnormal under `rule`, whatever the quality. The mean output orders equal votes."""
        abnormal, _ = self._margins(self._checked(X), self.weights_)
        if self.rule == "average":
            return abnormal.mean(axis=0)
        return (abnormal > 0).sum(axis=0) - self.abnormal_votes_ + 0.5 + 0.49 * np.tanh(abnormal.mean(axis=0))

    def predict(self, X: ArrayLike) -> Ints:
        """Normal or abnormal, never unsure."""
        return np.where(self.decision_function(X) > 0, ABNORMAL, NORMAL)

    def answers(self, X: ArrayLike) -> dict[str, Ints]:
        """Normal, unsure or abnormal under each rule; with `learn_votes`, also under the given thresholds."""
        abnormal, noisy = self._margins(self._checked(X), self.weights_)
        given = {"given_votes": _vote(abnormal, noisy, *self._given_votes())} if self.learn_votes else {}
        return given | {
            "vote": _vote(abnormal, noisy, self.unsure_votes_, self.abnormal_votes_),
            "average": _answer(abnormal.mean(axis=0) > 0, noisy.mean(axis=0) > 0),
        }

    def details(self) -> dict[str, Any]:
        """What was learned besides the weights, for the run's record."""
        votes = {"unsure_votes": self.unsure_votes_, "abnormal_votes": self.abnormal_votes_}
        return votes if self.learn_votes else {}

    def _given_votes(self) -> tuple[int, int]:
        unsure, abnormal = self.unsure_votes * self.networks, self.abnormal_votes * self.networks
        return ceil(unsure / _FOLDS), ceil(abnormal / _FOLDS)

    def _train(
        self, table: Floats, labels: Ints, clean: Mask, mass: Floats, rng: np.random.Generator
    ) -> Floats:
        inputs, quality = 2 * table.T - 1, np.where(clean, 1, -1)
        targets = np.array([-labels, labels, quality, -quality], dtype=np.float32)
        count = max(_FOLDS, self.networks)
        folds = _deal(labels, mass, count, rng)
        members = []
        for member in range(self.networks):
            copies = np.where(folds == member, 0, mass)
            if self.undersample:
                copies = balanced_subsample(labels, copies, rng)
            elif self.bootstrap:
                copies = balanced_bootstrap(labels, copies, rng)
            rows = copies > 0
            own, wanted = inputs[:, rows], targets[:, rows]
            start = initial_weights(self.sizes_, own, rng)
            epochs = train(start, self.sizes_, own, wanted, copies[rows], self.step_tolerance)
            members.append([start, *(epoch.weights for epoch in islice(epochs, self.epochs))][-1])
        return np.array(members)

    def _learn_votes(
        self, table: Floats, labels: Ints, clean: Mask, mass: Floats, rng: np.random.Generator
    ) -> None:
        held = _deal(labels, mass, 5, rng) == 0
        if len(set(labels[held])) < 2:
            return
        pilot = self._train(table, labels, clean, np.where(held, 0, mass), rng)
        margins, labels, clean = self._margins(table[held], pilot), labels[held], clean[held]

        def merit(votes: tuple[int, int]) -> tuple[float, int]:
            change = abs(votes[0] - self.unsure_votes_) + abs(votes[1] - self.abnormal_votes_)
            return challenge_score(labels, clean, _vote(*margins, *votes)).score, -change

        # One more vote than there are networks means never unsure.
        candidates = product(range(1, self.networks + 2), range(1, self.networks + 1))
        self.unsure_votes_, self.abnormal_votes_ = max(candidates, key=merit)

    def _margins(self, table: Floats, members: Floats) -> tuple[Floats, Floats]:
        """By how much each network prefers abnormal to normal, and noisy to clean."""
        inputs = 2 * table.T.astype(np.float64) - 1
        outputs = np.array([forward(weights, self.sizes_, inputs)[1] for weights in members])
        return (outputs[:, 1] - outputs[:, 0]) / 2, (outputs[:, 3] - outputs[:, 2]) / 2

    def _checked(self, X: ArrayLike) -> Floats:
        check_is_fitted(self)
        return validate_data(self, X, reset=False)

    def _check_settings(self) -> None:
        if self.rule not in ("vote", "average"):
            raise PcgError(f"The committee's rule is {self.rule!r}. Choose 'vote' or 'average'.")
        for name in ("networks", "hidden", "epochs", "unsure_votes", "abnormal_votes"):
            if not isinstance(value := getattr(self, name), int | np.integer) or value < 1:
                raise PcgError(f"The committee's {name} is {value!r}. Set it to a whole number from 1 up.")
        if not 0 <= self.step_tolerance < 1:
            raise PcgError(
                f"The committee's step_tolerance is {self.step_tolerance}. Set it from 0 to below 1."
            )


def balanced_bootstrap(labels: Ints, mass: Floats, rng: np.random.Generator) -> Floats:
    """Row weights after drawing from the lighter class, with replacement, up to the mass of the heavier."""
    light, heavy = _by_mass(labels, mass)
    draws = max(light.sum(), round(mass[heavy].sum() / mass[light].mean()))
    copies = mass.copy()
    copies[light] *= rng.multinomial(draws, np.full(light.sum(), 1 / light.sum()))
    copies[light] *= mass[heavy].sum() / copies[light].sum()
    return copies


def balanced_subsample(labels: Ints, mass: Floats, rng: np.random.Generator) -> Floats:
    """Row weights after drawing from the heavier class, without replacement, the mass of the lighter."""
    light, heavy = _by_mass(labels, mass)
    draws = max(1, round(mass[light].sum() / mass[heavy].mean()))
    copies = mass.copy()
    copies[rng.permutation(np.flatnonzero(heavy))[draws:]] = 0
    copies[heavy] *= mass[light].sum() / copies[heavy].sum()
    return copies


def _by_mass(labels: Ints, mass: Floats) -> list[Mask]:
    """The rows of the lighter class, then of the heavier."""
    return sorted(((labels == label) & (mass > 0) for label in (ABNORMAL, NORMAL)), key=mass.dot)


def _deal(labels: Ints, mass: Floats, count: int, rng: np.random.Generator) -> Ints:
    """A fold for each row, evenly by class. Rows without mass, and a class's only row, are in none."""
    folds = np.full(len(labels), -1)
    for label in (NORMAL, ABNORMAL):
        rows = np.flatnonzero((labels == label) & (mass > 0))
        if len(rows) > 1:
            folds[rows] = rng.permutation(len(rows)) % count
    return folds


def _vote(abnormal: Floats, noisy: Floats, unsure_votes: int, abnormal_votes: int) -> Ints:
    return _answer((abnormal > 0).sum(axis=0) >= abnormal_votes, (noisy > 0).sum(axis=0) >= unsure_votes)


def _answer(abnormal: Mask, unsure: Mask) -> Ints:
    return np.where(unsure, UNSURE, np.where(abnormal, ABNORMAL, NORMAL))
