"""The protocols: which recordings train and which test, and the inner splits that tuning uses."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from pcgbench.learning.splitter import Split, Splitter
from pcgbench.types import Ints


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
