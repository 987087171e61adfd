"""The protocols: which recordings train and which test, and the inner splits that tuning uses."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from pcgbench.types import ABNORMAL, NORMAL, Ints

Split = tuple[Ints, Ints]
Rng = np.random.Generator


@dataclass(frozen=True)
class Fold:
    """Rows of the record table. `inner` splits divide `train` alone."""

    repeat: int
    name: str
    train: Ints
    test: Ints
    inner: Sequence[Split]


class NotApplicable(Exception):
    """The protocol cannot run on this corpus, for the reason given."""


class Splitter:
    """Draws splits of any subset of a record table, always stratified by population and class."""

    def __init__(self, records: pd.DataFrame, rng: Rng) -> None:
        if "corpus" in records:  # Two corpora may use the same IDs and names, for other people and devices.
            records = records.assign(
                **{c: records["corpus"] + "/" + records[c] for c in ("group", "population")}
            )
        self.population, self.label = records["population"].to_numpy(str), records["label"].to_numpy()
        self.group = pd.factorize(records["group"])[0]
        self.cell = 4 * pd.factorize(records["population"])[0] + np.maximum(self.label, 0)
        self.rows, self.rng = np.arange(len(records)), rng

    def of(self, rows: Ints, *populations: str) -> Ints:
        return rows[np.isin(self.population[rows], populations)]

    def _dealt(self, rows: Ints) -> Ints:
        """`rows` ordered by class and population, and at random within those."""
        shuffled = self.rng.permutation(rows)
        return shuffled[np.lexsort((self.cell[shuffled], self.label[shuffled]))]

    def holdout(self, rows: Ints, test_share: float) -> Split:
        dealt = self._dealt(rows)
        tested = np.diff(np.floor(np.arange(len(rows) + 1) * test_share + self.rng.random())) > 0
        return np.sort(dealt[~tested]), np.sort(dealt[tested])

    def kfold(self, rows: Ints, folds: int) -> list[Split]:
        dealt = self._dealt(rows)
        return [(np.setdiff1d(rows, dealt[k::folds]), np.sort(dealt[k::folds])) for k in range(folds)]

    def grouped(self, rows: Ints, folds: int) -> list[Split]:
        """Largest groups first, each to the fold that has least of its populations and classes.

        scikit-learn's StratifiedGroupKFold does the same, but refuses corpora with only small strata.
        """
        group = np.unique(self.group[rows], return_inverse=True)[1]
        counts = np.zeros((group.max() + 1, self.cell.max() + 1))
        np.add.at(counts, (group, self.cell[rows]), 1)
        order = self.rng.permutation(len(counts))
        filled, fold_of = np.zeros((folds, counts.shape[1])), np.empty(len(counts), dtype=int)
        for index in order[np.argsort(-counts[order].sum(axis=1), kind="stable")]:
            fold_of[index] = np.lexsort((filled.sum(axis=1), filled @ counts[index]))[0]
            filled[fold_of[index]] += counts[index]
        return [(rows[fold_of[group] != k], rows[fold_of[group] == k]) for k in range(folds)]

    def leave_out(self, rows: Ints, population: str) -> Split:
        """A subject recorded in several populations leaves the training side too."""
        test = self.of(rows, population)
        return rows[~np.isin(self.group[rows], self.group[test])], test

    def populations(self, rows: Ints) -> list[str]:
        return np.unique(self.population[rows]).tolist()

    def usable(self, splits: list[Split]) -> list[Split]:
        return [split for split in splits if all(map(self.has_both_classes, split))]

    def has_both_classes(self, rows: Ints) -> bool:
        return {NORMAL, ABNORMAL} <= set(np.unique(self.label[rows]))


Drawn = Iterator[tuple[str, Split, list[Split]]]


def _balanced(s: Splitter, *, test_share: float, inner: int) -> Drawn:
    train, test = s.holdout(s.rows, test_share)
    yield "1", (train, test), [s.holdout(train, test_share) for _ in range(inner)]


def _balanced_except(
    s: Splitter, *, test_share: float, unseen: dict[str, float], whole: list[str], inner_rounds: int
) -> Drawn:
    if missing := sorted({*unseen, *whole} - set(s.populations(s.rows))):
        raise NotApplicable(f"the corpus has no population {' or '.join(missing)}")
    train, test = s.holdout(np.setdiff1d(s.rows, s.of(s.rows, *unseen, *whole)), test_share)
    train = np.union1d(train, s.of(s.rows, *whole))
    for population, share in unseen.items():
        test = np.union1d(test, s.holdout(s.of(s.rows, population), share)[1])
    inner = []
    for population in s.populations(train) * inner_rounds:
        rest, left_out = s.leave_out(train, population)
        inner_train, inner_test = s.holdout(rest, test_share)
        inner.append((inner_train, np.union1d(inner_test, left_out)))
    yield "1", (train, test), inner


def _lopo(s: Splitter) -> Drawn:
    if len(s.populations(s.rows)) < 2:
        raise NotApplicable("the corpus has one population, so none can be left out")
    for population in s.populations(s.rows):
        train, test = s.leave_out(s.rows, population)
        yield population, (train, test), _unseen_inner(s, train) if len(train) else []


def _unseen_inner(s: Splitter, rows: Ints) -> list[Split]:
    """Each population left out in turn, or grouped folds where that cannot be scored."""
    inner = [s.leave_out(rows, population) for population in s.populations(rows)]
    return inner if s.usable(inner) else s.grouped(rows, 3)


def _kfold(s: Splitter, *, folds: int, inner: int, grouped: bool = False) -> Drawn:
    divide, unit = (s.grouped, "subjects") if grouped else (s.kfold, "recordings")
    if len(np.unique(s.group if grouped else s.rows)) < folds:
        raise NotApplicable(f"the corpus has fewer than {folds} {unit}")
    for index, (train, test) in enumerate(divide(s.rows, folds)):
        yield str(index + 1), (train, test), divide(train, inner)


def _holdout(s: Splitter, *, recordings: int, largest_share: float, inner: int) -> Drawn:
    train, test = s.holdout(s.rows, min(recordings / len(s.rows), largest_share))
    yield "1", (train, test), s.kfold(train, inner)


_KINDS: dict[str, Callable[..., Drawn]] = {
    "balanced": _balanced,
    "balanced_except": _balanced_except,
    "lopo": _lopo,
    "kfold": _kfold,
    "holdout": _holdout,
}


def make_folds(
    records: pd.DataFrame, *, seed: int, kind: str, repeats: int = 1, **settings: Any
) -> list[Fold]:
    """The folds of one protocol. A repeat is the same however many follow it."""
    folds = []
    for repeat in range(repeats):
        s = Splitter(records, np.random.default_rng([seed, repeat]))
        for name, (train, test), inner in _KINDS[kind](s, **settings):
            if not s.has_both_classes(train) or not len(test):
                raise NotApplicable(f"fold {name} would lack a class to train on, or anything to test")
            folds.append(Fold(repeat, name, train, test, s.usable(inner)))
    if not any(s.has_both_classes(fold.test) for fold in folds):
        raise NotApplicable("no test fold would hold both classes")
    return folds


def whole_corpus(records: pd.DataFrame) -> Fold:
    """Every recording trains, for a model that will meet another population."""
    s = Splitter(records, np.random.default_rng(0))
    return Fold(0, "all", s.rows, s.rows[:0], s.usable(_unseen_inner(s, s.rows)))
