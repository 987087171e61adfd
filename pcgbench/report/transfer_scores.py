"""The runs of the transfer study, and their scores by recording and by patient."""

import json
from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

from pcgbench.corpora.store import Corpus
from pcgbench.errors import PcgError
from pcgbench.evaluation.metrics import GroupBootstrap, fold_means, not_heart_unsure, score_of
from pcgbench.evaluation.runs import Run
from pcgbench.evaluation.subjects import by_subject
from pcgbench.pipeline.study import Study
from pcgbench.pipeline.trials import stack_records
from pcgbench.report.estimates import Estimate, estimate
from pcgbench.report.submissions import read_submissions
from pcgbench.types import UNSURE, is_scored

COLUMNS = [
    *("experiment", "train", "test", "level", "auc", "score", "sensitivity", "specificity", "unsure"),
    *("ci_low", "ci_high", "weighted_accuracy", "auc_low", "auc_high"),
    *("weighted_accuracy_low", "weighted_accuracy_high", "not_heart_unsure"),
    *(f"{measure}_gap{end}" for measure in ("auc", "score") for end in ("", "_low", "_high")),
    *("scored", "origin"),
]


class Transfer:
    """`corpora` are all that params.yaml names, main first; one that is not at hand has no records."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self.corpora = {name: Corpus(study.of(name).corpus().require()) for name in study.corpus_names()}
        self.simulated = any(corpus.about["simulated"] for corpus in self.corpora.values())
        self.runs: dict[tuple[str, str], Run] = {}
        self.skipped: dict[str, str] = {}
        experiments = study.params.external
        for name in experiments:
            folder = study.data / "transfer" / name
            if not (folder / "skipped.json").is_file():
                raise PcgError(f"{folder} has not been built. Run: dvc repro external/dvc.yaml")
            self.skipped |= json.loads((folder / "skipped.json").read_text())
            self.runs |= {(name, cell.name): Run.load(cell) for cell in sorted(folder.glob("[!.]*-to-*"))}
        self.submissions = read_submissions(study, experiments, transfer=True)
        self.runs |= self.submissions.runs

    def scores(self) -> pd.DataFrame:
        """A row per run and level. A gap is the paired difference from the best with the same corpora."""
        cells: dict[str, dict[str, dict[str, Run]]] = defaultdict(lambda: defaultdict(dict))
        for (name, protocol), run in self.runs.items():
            train, _, test = protocol.partition("-to-")
            cells[test][train][name] = run
        rows = []
        for test in sorted(cells, key=self.order):
            bootstrap = GroupBootstrap(stack_records(self.study, test.split("+")))
            for train in sorted(cells[test], key=self.order):
                runs = cells[test][train]
                levels = {
                    "recording": {name: run.everything for name, run in runs.items()},
                    "patient": {name: by_subject(run.everything) for name, run in runs.items()},
                }
                for level, tables in levels.items():
                    place = {"train": train, "test": test, "level": level}
                    rows += [place | row for row in _compared(tables, bootstrap, level)]
        scores = pd.DataFrame(rows, columns=COLUMNS)
        return scores.assign(origin=scores["experiment"].map(self.submissions.origin))

    def order(self, joined: str) -> tuple[int, list[int]]:
        """Single corpora first, as params.yaml lists them."""
        names = joined.split("+")
        return len(names), [list(self.corpora).index(name) for name in names]


def _compared(tables: dict[str, pd.DataFrame], bootstrap: GroupBootstrap, level: str) -> list[dict[str, Any]]:
    """A row for each of the methods that have the same corpora, highest AUC first."""
    rows: dict[str, dict[str, Any]] = {}
    for name, table in tables.items():
        scored = table[is_scored(table["label"])]
        # A corpus of one class has a rate to show, though no score.
        if len(scored) and ((means := fold_means(scored)) or level == "recording"):
            rows[name] = {"experiment": name, "scored": len(scored)} | (means or _rates(scored))
            if level == "recording":
                rows[name]["not_heart_unsure"] = not_heart_unsure(table)
            elif (table["label"] == UNSURE).any():
                rows[name] |= estimate(bootstrap, table, "weighted_accuracy").columns("weighted_accuracy")
    for measure in ("auc", "score"):
        found: dict[str, Estimate] = {
            name: estimate(bootstrap, tables[name], measure) for name in rows if "auc" in rows[name]
        }
        for name, own in found.items():
            rows[name] |= own.columns(measure)
            if len(found) > 1:
                rows[name] |= (own - max(found.values(), key=lambda each: each.value)).columns(
                    f"{measure}_gap"
                )
    for row in rows.values():
        row |= {"ci_low": row.get("score_low"), "ci_high": row.get("score_high")}
    return sorted(rows.values(), key=lambda row: -row.get("auc", -np.inf))


def _rates(scored: pd.DataFrame) -> dict[str, float]:
    return score_of(scored)._asdict() | {"unsure": 100 * (scored["answer"] == UNSURE).mean()}
