"""From the names of protocols to their recordings and folds."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from typing import Any

import pandas as pd

from pcgbench.corpora.store import Corpus
from pcgbench.errors import PcgError
from pcgbench.evaluation.split_files import read_folds
from pcgbench.evaluation.splits import Fold, NotApplicable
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


def expand(study: Study, protocols: list[str], config: dict[str, Any]) -> list[str]:
    """`protocols`, with the cells of the transfer table in place of its name."""
    if (config.get("train") or config.get("test")) and TRANSFER not in protocols:
        raise PcgError("`train` and `test` choose corpora for protocol=transfer only. Pass that too.")
    named = [transfer_protocols(study, config) if name == TRANSFER else [name] for name in protocols]
    if not all(named):
        raise PcgError("The transfer protocol needs a second corpus. Add one under `corpora` in params.yaml.")
    return list(dict.fromkeys(name for names in named for name in names))


def plan_trials(
    study: Study, protocols: list[str], config: dict[str, Any] | None = None
) -> tuple[list[Trial], dict[str, str]]:
    """The folds of each protocol that applies, and the reason for each that does not.

    Of `config`, only `name`, `repeats`, `train` and `test` count.
    """
    config, main = config or {}, study.corpus_names()[:1]
    own: dict[str, list[Fold]] = {}
    tests: dict[tuple[str, ...], dict[str, list[str]]] = defaultdict(dict)
    skipped = {}

    @cache
    def is_absent(name: str) -> bool:
        return not len(Corpus(study.of(name).corpus().require()).records)

    for protocol in expand(study, protocols, config):
        try:
            if not (sides := split_name(protocol)):
                repeats = config.get("repeats", {}).get(protocol)
                own[protocol] = read_folds(study.splits().require(), protocol, repeats=repeats)
            elif absent := [name for side in sides for name in side if is_absent(name)]:
                raise NotApplicable(f"{absent[0]} is not at hand")
            else:
                tests[tuple(dict.fromkeys(sides[0]))][protocol] = sides[1]
        except NotApplicable as reason:
            skipped[protocol] = str(reason)

    trials = [Trial(main, main, stack_records(study, main), own)] if own else []
    for train, cells in tests.items():
        names = list(dict.fromkeys([*train, *(name for test in cells.values() for name in test)]))
        trial = Trial(names, list(train), stack_records(study, names), {})
        for protocol, test in cells.items():
            try:
                seed = study.params["splits"]["seed"]
                trial.folds[protocol] = transfer_folds(trial.records, trial.training, test, seed=seed)
            except NotApplicable as reason:
                skipped[protocol] = str(reason)
        trials += [trial] * bool(trial.folds)
    return trials, skipped
