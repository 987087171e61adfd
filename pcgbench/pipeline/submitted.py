"""Methods that run elsewhere: the folds go out as a table, and probabilities come back as runs."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pcgbench.corpora.store import Corpus
from pcgbench.errors import PcgError
from pcgbench.evaluation.folds import Fold
from pcgbench.evaluation.runs import FoldResult, Run
from pcgbench.inputs.tables.probabilities import read_probabilities
from pcgbench.pipeline.study import Study
from pcgbench.pipeline.transfer import TRANSFER
from pcgbench.pipeline.trials import plan_trials
from pcgbench.storage.files import atomic_folder
from pcgbench.storage.hashes import digest, hash_files
from pcgbench.types import is_scored

_COLUMNS = ["corpus", "record", "label", "population"]


@dataclass(frozen=True)
class Plan:
    """The folds of `protocol`, or of each cell for `transfer`. `skipped` has the cells that cannot run."""

    protocol: str
    parts: dict[str, tuple[pd.DataFrame, list[Fold]]]
    skipped: dict[str, str]

    @classmethod
    def of(cls, study: Study, protocol: str, repeats: int | None = None) -> "Plan":
        """With the first `repeats` repeats, by default all."""
        trials, skipped = plan_trials(study, [protocol])
        if not trials:
            reasons = "; ".join(dict.fromkeys(skipped.values()))
            raise PcgError(f"The protocol {protocol} cannot run here, as {reasons}. Choose another.")
        drawn = 1 + max(fold.repeat for trial in trials for folds in trial.folds.values() for fold in folds)
        if repeats is not None and not 1 <= repeats <= drawn:
            raise PcgError(
                f"{protocol} has {drawn} repeat{'s' * (drawn > 1)}, so {repeats} cannot be chosen."
            )
        parts = {
            name: (trial.records, [fold for fold in folds if fold.repeat < (repeats or drawn)])
            for trial in trials
            for name, folds in trial.folds.items()
        }
        return cls(protocol, parts, skipped)

    def table(self) -> pd.DataFrame:
        """A row per recording and fold. One without a scored label trains nothing, and has no label here."""
        table = pd.concat(self._sides(), ignore_index=True)
        scored = is_scored(table["label"])
        table["label"] = table["label"].astype("Int64").where(scored) if not scored.all() else table["label"]
        return table[scored | (table["role"] == "test")].reset_index(drop=True)

    def _sides(self) -> Iterator[pd.DataFrame]:
        for part, (records, folds) in self.parts.items():
            for fold in folds:
                name = f"{part}/{fold.name}" if self.protocol == TRANSFER else fold.name
                for role, rows in (("train", fold.train), ("test", fold.test)):
                    yield records.iloc[rows][_COLUMNS].assign(repeat=fold.repeat, fold=name, role=role)


def submit(study: Study, path: Path, name: str, plan: Plan, **headings: str | None) -> list[Run]:
    """The runs that the table in `path` makes, with any `headings` that the user named. Nothing is stored."""
    _check_name(study, name)
    given = read_probabilities(path, plan.table().query("role == 'test'").reset_index(drop=True), **headings)
    # Only 0 and 1 are moved, and by so little that no two recordings change places.
    probability = given["probability"].to_numpy().clip(np.finfo(float).smallest_subnormal, np.nextafter(1, 0))
    columns = {
        "answer": given["answer"].to_numpy(np.int8),
        "decision": np.log(probability) - np.log1p(-probability),
    }
    runs, start = [], 0
    for protocol, (records, folds) in plan.parts.items():
        results: list[FoldResult] = []
        for fold in folds:
            results.append(
                ({key: values[start : start + len(fold.test)] for key, values in columns.items()}, {})
            )
            start += len(fold.test)
        config: dict[str, Any] = {"name": name, "origin": "submitted", "table": hash_files([path])}
        config |= {"repeats": {protocol: folds[-1].repeat + 1}, "data": data_hash(study, records, folds)}
        runs.append(Run.of(protocol, config, records.assign(outcome="not_segmented"), folds, results))
    return runs


def data_hash(study: Study, records: pd.DataFrame, folds: Sequence[Fold]) -> str:
    """Of all that a method was given: each fold's recordings on both sides, with their labels and samples."""
    samples = [
        h for name in records["corpus"].unique() for h in Corpus(study.of(name).corpus().path).hashes()
    ]
    lines = records[_COLUMNS].assign(samples=samples).astype(str).agg("\t".join, axis=1).to_numpy()
    return digest([digest(sorted(lines[rows])) for fold in folds for rows in (fold.train, fold.test)])


def folder_of(study: Study, name: str) -> Path:
    """Where the report finds the runs of a method that `dvc repro` does not build."""
    return study.root / "submissions" / name


def store(study: Study, run: Run) -> Path:
    """Put `run` in place of any earlier one of its name and protocol."""
    folder = folder_of(study, run.config["name"]) / run.protocol
    with atomic_folder(folder) as partial:
        run.save(partial)
    return folder


def _check_name(study: Study, name: str) -> None:
    if not re.fullmatch(r"\w[\w.+-]{0,63}", name):
        raise PcgError(
            f"{name!r} cannot name a submission. Use up to 64 letters, digits and _ . + -, as in my_net-2."
        )
    taken = {*study.params.experiments, *(path.stem for path in study.root.glob("conf/experiment/*.yaml"))}
    if name.casefold() in map(str.casefold, taken):
        raise PcgError(f"{name} is the name of an experiment of this study. Choose another name.")
    # Some disks ignore case.
    for other in study.root.glob("submissions/*"):
        if other.name.casefold() == name.casefold() and (other.name != name or not other.is_dir()):
            raise PcgError(f"{name} would clash with submissions/{other.name}. Choose another name.")
