"""The transfer protocols, which train on some corpora and test on others. Each is named TRAIN-to-TEST."""

from itertools import product

import numpy as np
import pandas as pd

from pcgbench.evaluation.folds import Fold, NotApplicable
from pcgbench.evaluation.splits import whole_corpus
from pcgbench.learning.splitter import Splitter
from pcgbench.pipeline.settings import MAIN
from pcgbench.pipeline.study import Study
from pcgbench.types import is_scored

TRANSFER = "transfer"

_FOLDS, _INNER_FOLDS = 5, 3


def split_name(protocol: str) -> tuple[list[str], list[str]] | None:
    """The corpora that train and those that test, or None if this is no transfer protocol."""
    train, found, test = protocol.partition("-to-")
    return (train.split("+"), test.split("+")) if found else None


def training_corpora(study: Study) -> list[str]:
    """The corpora that train in the transfer table."""
    names = study.corpus_names()
    listed = study.params.transfer.train or [MAIN]
    return list(dict.fromkeys(names[0] if name == MAIN else name for name in listed))


def transfer_protocols(
    study: Study, experiment: str | None, train: str | None, test: str | None
) -> list[str]:
    """The cells of the transfer table, or those that `train` and `test` choose."""
    names, trains = study.corpus_names(), training_corpora(study)
    if experiment in study.params.transfer.together and len(trains) > 1:
        trains.append("+".join(trains))
    cells = [
        "-to-".join("+".join(names[0] if n == MAIN else n for n in side.split("+")) for side in sides)
        for sides in product([train] if train else trains, [test] if test else names)
    ]
    # The main corpus against itself is the leaderboard's business.
    return [cell for cell in cells if cell != f"{names[0]}-to-{names[0]}" or test]


def transfer_folds(records: pd.DataFrame, train: list[str], test: list[str], *, seed: int) -> list[Fold]:
    """One fold, or grouped folds where a test corpus also trains. In `records`, training corpora come first.

    What trains, and how it is tuned, is drawn from the training corpora alone.
    """
    training, tested = records[records["corpus"].isin(train)], np.flatnonzero(records["corpus"].isin(test))
    if not is_scored(records["label"].to_numpy()[tested]).any():
        raise NotApplicable(f"{'+'.join(test)} has no labelled recording")
    s = Splitter(training, np.random.default_rng(seed))
    if set(train).isdisjoint(test):
        folds = [Fold(0, "1", s.rows, tested, whole_corpus(training).inner)]
    elif records["group"].iloc[tested].nunique() < _FOLDS:
        raise NotApplicable(f"{'+'.join(test)} has fewer than {_FOLDS} subjects")
    else:
        own, folds = Splitter(records.iloc[tested], np.random.default_rng([seed, 0])), []
        for index, (_, part) in enumerate(own.grouped(own.rows, _FOLDS), 1):
            rest = np.setdiff1d(s.rows, tested[part])
            folds.append(Fold(0, str(index), rest, tested[part], s.usable(s.grouped(rest, _INNER_FOLDS))))
    if not all(s.has_both_classes(fold.train) for fold in folds):
        raise NotApplicable(f"{'+'.join(train)} would lack a class to train on")
    return folds
