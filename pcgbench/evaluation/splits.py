"""The protocols: which recordings train and which test, and the inner splits that tuning uses."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from pcgbench.errors import PcgError
from pcgbench.evaluation.folds import Fold, NotApplicable
from pcgbench.evaluation.given_folds import table_folds
from pcgbench.learning.splitter import Split, Splitter
from pcgbench.types import ABNORMAL, NORMAL, Ints, is_scored

_RECORDINGS_2016 = 3153
# The normal and abnormal recordings of each population that the validation folder repeats.
_VALIDATION_2016 = {"a": (40, 40), "b": (49, 49), "c": (3, 4), "d": (5, 5), "e": (53, 53), "f": (0, 0)}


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


def _adapt(s: Splitter, *, recordings: int, reserve: int = 40) -> Drawn:
    """As `lopo`, but whole groups of the population, with up to `recordings` labelled ones, join training.

    They come from a reserve that is never tested, so every `recordings` up to `reserve` has the same tests.
    """
    reserve = max(reserve, recordings)
    size = np.bincount(s.group, is_scored(s.label))
    large = [p for p in s.populations(s.rows) if is_scored(s.label[s.of(s.rows, p)]).sum() >= 2 * reserve]
    if not large or len(s.populations(s.rows)) < 2:
        raise NotApplicable(f"it needs two populations, one of them with {2 * reserve} labelled recordings")
    orders = [s.rng.permutation(np.unique(s.group[s.of(s.rows, population)])) for population in large]
    for population, order in zip(large, orders, strict=True):
        others, own = s.leave_out(s.rows, population)
        reserved = _filling(order, size, reserve)
        train = np.union1d(others, own[np.isin(s.group[own], _filling(reserved, size, recordings))])
        yield population, (train, own[~np.isin(s.group[own], reserved)]), _unseen_inner(s, train)


def _filling(groups: Iterable[int], size: np.ndarray, room: int) -> list[int]:
    """Those of `groups` that still fit, taken in turn."""
    taken = []
    for group in groups:
        if 0 < size[group] <= room:
            taken.append(group)
            room -= size[group]
    return taken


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


def _lopo_test_tuned(s: Splitter) -> Drawn:
    """A leak: the test fold is also the one inner split, so tuning picks what scores best on it."""
    for name, split, _ in _lopo(s):
        yield name, split, [split]


def _twins(s: Splitter, *, folds: int, inner: int, together: bool) -> Drawn:
    """Folds of the 2016 corpus in which each recording that its validation folder repeats is two rows.

    The two fall into folds apart, a leak, unless they are kept `together`. That folder is not read: it holds
    very nearly the first recordings of each population and class.
    """
    if len(s.rows) != _RECORDINGS_2016 or s.populations(s.rows) != [*_VALIDATION_2016]:
        raise NotApplicable("only the 2016 corpus has a validation folder of copies")
    twins = [
        s.rows[(s.population == population) & (s.label == label)][:count]
        for population, counts in _VALIDATION_2016.items()
        for label, count in zip((NORMAL, ABNORMAL), counts, strict=True)
    ]
    rows = np.concatenate([s.rows, *twins])
    fold_of = np.empty(len(rows), dtype=int)
    for index, (_, test) in enumerate(s.kfold(s.rows, folds)):
        fold_of[test] = index
    # Only the second rows' folds differ between the two forms, so their scores are paired.
    second = slice(len(s.rows), None)
    fold_of[second] = fold_of[rows[second]] if together else s.rng.permutation(fold_of[rows[second]])
    for index in range(folds):
        train, test = (np.sort(rows[(fold_of == index) == tested]) for tested in (False, True))
        yield str(index + 1), (train, test), s.kfold(np.unique(train), inner)


_KINDS: dict[str, Callable[..., Drawn]] = {
    "balanced": _balanced,
    "balanced_except": _balanced_except,
    "lopo": _lopo,
    "adapt": _adapt,
    "kfold": _kfold,
    "holdout": _holdout,
    "lopo_test_tuned": _lopo_test_tuned,
    "twins": _twins,
}


def make_folds(
    records: pd.DataFrame, *, seed: int, kind: str, replica: bool = False, **settings: Any
) -> list[Fold]:
    """The folds of one protocol."""
    if kind in ("lopo_test_tuned", "twins") and not replica:
        raise PcgError(f"params.yaml: a protocol of kind {kind} copies a flaw. Give it `replica: true`.")
    drawn = (
        table_folds(records, seed, **settings) if kind == "table" else _draw(records, seed, kind, **settings)
    )
    s, folds = Splitter(records, np.random.default_rng(0)), []
    for fold in drawn:
        if not s.has_both_classes(fold.train) or not len(fold.test):
            raise NotApplicable(f"fold {fold.name} would lack a class to train on, or anything to test")
        folds.append(fold)
    if not any(s.has_both_classes(fold.test) for fold in folds):
        raise NotApplicable("no test fold would hold both classes")
    return folds


def _draw(records: pd.DataFrame, seed: int, kind: str, repeats: int = 1, **settings: Any) -> Iterator[Fold]:
    """A repeat is the same however many follow it."""
    samples = records["samples_hash"] if "samples_hash" in records else pd.Series("", records.index)
    copy = np.where(samples.duplicated(keep=False) & (samples != ""), samples.factorize()[0], -1)

    def apart(train: Ints, test: Ints) -> Split:
        """Even a protocol that ignores groups must not train on a copy of what it tests."""
        return train[(copy[train] < 0) | ~np.isin(copy[train], copy[test])], test

    for repeat in range(repeats):
        s = Splitter(records, np.random.default_rng([seed, repeat]))
        for name, (train, test), inner in _KINDS[kind](s, **settings):
            lost = np.setdiff1d(train, apart(train, test)[0])
            inner = [apart(*(side[~np.isin(side, lost)] for side in split)) for split in inner]
            yield Fold(repeat, name, *apart(train, test), s.usable(inner))


def whole_corpus(records: pd.DataFrame) -> Fold:
    """Every recording trains, for a model that will meet another population."""
    s = Splitter(records, np.random.default_rng(0))
    return Fold(0, "all", s.rows, s.rows[:0], s.usable(_unseen_inner(s, s.rows)))
