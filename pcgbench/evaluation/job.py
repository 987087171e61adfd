"""Gathering what one evaluation needs, and keeping what it gives."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from pcgbench.corpora.store import Corpus
from pcgbench.evaluation.dataset import artifacts_of, load_dataset, segmentation_outcomes
from pcgbench.evaluation.protocol import run_protocols
from pcgbench.evaluation.runs import Run
from pcgbench.evaluation.split_files import read_folds
from pcgbench.evaluation.splits import Fold, NotApplicable
from pcgbench.storage.artifacts import Artifact, atomic_folder
from pcgbench.study import Study


@dataclass
class Job:
    """One method on the workspace's corpus. Making one refuses missing and stale artifacts."""

    study: Study
    config: dict[str, Any]

    def __post_init__(self) -> None:
        self.artifacts: list[Artifact] = [*artifacts_of(self.study, self.config), self.study.splits()]
        for artifact in self.artifacts:
            artifact.require()
        self.corpus = Corpus(self.study.corpus().path)

    def folds(self, protocols: list[str]) -> tuple[dict[str, list[Fold]], dict[str, str]]:
        """The folds of each protocol that applies, and the reason for each that does not."""
        folds, skipped = {}, {}
        for protocol in protocols:
            try:
                repeats = self.config["repeats"].get(protocol)
                folds[protocol] = read_folds(self.study.splits().path, protocol, repeats=repeats)
            except NotApplicable as reason:
                skipped[protocol] = str(reason)
        return folds, skipped

    def run(self, folds: dict[str, list[Fold]], *, title: str | None = None) -> list[Run]:
        records: pd.DataFrame = self.corpus.records.drop(columns="samples")
        records["outcome"] = segmentation_outcomes(self.study, self.config)
        return list(
            run_protocols(self.config, load_dataset(self.study, self.config), records, folds, title=title)
        )


def save_experiment(runs: list[Run], skipped: dict[str, str], output: Path) -> None:
    """One folder per protocol under `output`, all at once."""
    with atomic_folder(output) as folder:
        for run in runs:
            run.save(folder / run.protocol)
        (folder / "skipped.json").write_text(json.dumps(skipped, indent=1))
