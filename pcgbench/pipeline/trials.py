"""From the names of protocols to their recordings and folds."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cache

import pandas as pd

from pcgbench.corpora.store import Corpus
from pcgbench.errors import PcgError
from pcgbench.evaluation.folds import Fold, NotApplicable
from pcgbench.evaluation.settings import MethodSettings
from pcgbench.evaluation.split_files import read_folds
from pcgbench.pipeline.study import Study
from pcgbench.pipeline.transfer import TRANSFER, split_name, transfer_folds, transfer_protocols


@dataclass(frozen=True)
class Trial:
    """Protocols that train on the same corpora. `records` stacks those of `corpora`, `training` first."""

    corpora: list[str]
    training: list[str]
    records: pd.DataFrame
    folds: dict[str, list[Fold]]


def stack_records(study: Study, names: list[str]) -> pd.DataFrame:
    """The record tables of the corpora `names`, one below the other, with a column `corpus`."""
    tables = [Corpus(study.of(name).corpus().require()).records.assign(corpus=name) for name in names]
    return pd.concat(tables, ignore_index=True).drop(columns="samples")


def _expand(
    study: Study, protocols: list[str], experiment: str | None, train: str | None, test: str | None
) -> list[str]:
    """`protocols`, with the cells of the transfer table in place of its name."""
    if (train or test) and TRANSFER not in protocols:
        raise PcgError("`train` and `test` choose corpora for protocol=transfer only. Pass that too.")
    named = [transfer_protocols(study, experiment, train, test) if p == TRANSFER else [p] for p in protocols]
    if not all(named):
        raise PcgError("The transfer protocol needs a second corpus. Add one under `corpora` in params.yaml.")
    return list(dict.fromkeys(name for names in named for name in names))


def _under_seeds(folds: list[Fold], protocol: str, method: MethodSettings | None) -> list[Fold]:
    """Each further seed of the method adds the same folds again, as further repeats."""
    usual = method.seeds.get(TRANSFER, 1) if method and split_name(protocol) else 1
    if not method or (count := method.seeds.get(protocol, usual)) <= 1:
        return folds
    repeats = folds[-1].repeat + 1
    return [
        replace(fold, seed=method.seed + step, repeat=fold.repeat + step * repeats)
        for step in range(count)
        for fold in folds
    ]


def plan_trials(
    study: Study,
    protocols: list[str],
    method: MethodSettings | None = None,
    *,
    train: str | None = None,
    test: str | None = None,
) -> tuple[list[Trial], dict[str, str]]:
    """The folds of each protocol that applies, and the reason for each that does not.

    `train` and `test` narrow the transfer table.
    """
    main = study.corpus_names()[:1]
    own: dict[str, list[Fold]] = {}
    tests: dict[tuple[str, ...], dict[str, list[str]]] = defaultdict(dict)
    skipped = {}

    @cache
    def is_absent(name: str) -> bool:
        return not len(Corpus(study.of(name).corpus().require()).records)

    for protocol in _expand(study, protocols, method.name if method else None, train, test):
        try:
            if not (sides := split_name(protocol)):
                repeats = method.repeats.get(protocol) if method else None
                folds = read_folds(study.splits().require(), protocol, repeats=repeats)
                own[protocol] = _under_seeds(folds, protocol, method)
            elif absent := [name for side in sides for name in side if is_absent(name)]:
                raise NotApplicable(f"{absent[0]} is not at hand")
            else:
                tests[tuple(dict.fromkeys(sides[0]))][protocol] = sides[1]
        except NotApplicable as reason:
            skipped[protocol] = str(reason)

    trials = [Trial(main, main, stack_records(study, main), own)] if own else []
    for training, cells in tests.items():
        names = list(dict.fromkeys([*training, *(name for tested in cells.values() for name in tested)]))
        trial = Trial(names, list(training), stack_records(study, names), {})
        for protocol, tested in cells.items():
            try:
                folds = transfer_folds(trial.records, trial.training, tested, seed=study.params.splits.seed)
                trial.folds[protocol] = _under_seeds(folds, protocol, method)
            except NotApplicable as reason:
                skipped[protocol] = str(reason)
        trials += [trial] * bool(trial.folds)
    return trials, skipped
