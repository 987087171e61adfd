"""The runs of the transfer study, and their scores by recording and by patient."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from pcgbench.evaluation.metrics import GroupBootstrap, fold_means, not_heart_unsure, score_of
from pcgbench.evaluation.subjects import by_subject
from pcgbench.pipeline.study import Study
from pcgbench.pipeline.trials import stack_records
from pcgbench.report.estimates import estimate
from pcgbench.report.evaluated import Evaluated
from pcgbench.types import UNSURE, is_scored

_COLUMNS = [
    *("experiment", "train", "test", "level", "auc", "score", "sensitivity", "specificity", "unsure"),
    *("ci_low", "ci_high", "weighted_accuracy", "auc_low", "auc_high"),
    *("weighted_accuracy_low", "weighted_accuracy_high", "not_heart_unsure"),
    *(f"{measure}_gap{end}" for measure in ("auc", "score") for end in ("", "_low", "_high")),
    *("scored", "origin", "simulated", "seeds", "populations", "auc_leads", "score_leads"),
]


class Transfer(Evaluated):
    """Of the experiments `names`. Of `corpora`, one that is not at hand has no records."""

    def __init__(self, study: Study, names: Iterable[str], *, networks: bool = False) -> None:
        super().__init__(
            study, {n: study.data / "transfer" / n for n in names}, transfer=True, networks=networks
        )

    def scores(self) -> pd.DataFrame:
        """A row per run and level. A gap is the paired difference from the best with the same corpora."""
        cells: dict[str, dict[str, dict[str, pd.DataFrame]]] = defaultdict(lambda: defaultdict(dict))
        for (name, protocol), run in self.runs.items():
            train, _, test = protocol.partition("-to-")
            cells[test][train][name] = run.everything
        rows = []
        for test in self.ordered(cells):
            bootstrap = GroupBootstrap(stack_records(self.study, test.split("+")))
            for train in self.ordered(cells[test]):
                patients = {name: by_subject(table) for name, table in cells[test][train].items()}
                for level, tables in {"recording": cells[test][train], "patient": patients}.items():
                    rows += [
                        {"train": train, "test": test, "level": level} | row
                        for row in _compared(tables, bootstrap, level)
                    ]
        scores = pd.DataFrame(rows, columns=_COLUMNS)
        return scores.assign(origin=scores["experiment"].map(self.origins), simulated=self.simulated)

    def ordered(self, sides: Iterable[str]) -> list[str]:
        """Single corpora first, as params.yaml lists them."""
        places = {side: [list(self.corpora).index(name) for name in side.split("+")] for side in sides}
        return sorted(places, key=lambda side: (len(places[side]), places[side]))

    @staticmethod
    def mark(train: str, test: str) -> str:
        """For a cell that is cross-validated, as its test corpus also trains."""
        return "" if set(train.split("+")).isdisjoint(test.split("+")) else " †"


def _compared(tables: dict[str, pd.DataFrame], bootstrap: GroupBootstrap, level: str) -> list[dict[str, Any]]:
    """A row for each of the methods that have the same corpora, highest AUC first."""
    rows: dict[str, dict[str, Any]] = {}
    for name, table in tables.items():
        scored, seeds = table[is_scored(table["label"])], table["repeat"].nunique()
        # A corpus of one class has a rate to show, though no score.
        if len(scored) and ((means := fold_means(scored)) or level == "recording"):
            rates = means or score_of(scored)._asdict() | {
                "unsure": 100 * (scored["answer"] == UNSURE).mean()
            }
            rows[name] = {"experiment": name, "scored": len(scored) // seeds, "seeds": seeds} | rates
            rows[name]["populations"] = " ".join(sorted(scored["population"].unique()))
            if level == "recording":
                rows[name]["not_heart_unsure"] = not_heart_unsure(table)
            elif (table["label"] == UNSURE).any():
                rows[name] |= estimate(bootstrap, table, "weighted_accuracy").columns("weighted_accuracy")
    for measure in ("auc", "score"):
        found = {name: estimate(bootstrap, tables[name], measure) for name in rows if "auc" in rows[name]}
        for name, own in found.items():
            rows[name] |= own.columns(measure)
            if len(found) > 1:
                gap = own - max(found.values(), key=lambda each: each.value)
                rows[name] |= gap.columns(f"{measure}_gap") | {f"{measure}_leads": not gap.is_finding()}
    for row in rows.values():
        row |= {"ci_low": row.get("score_low"), "ci_high": row.get("score_high")}
    return sorted(rows.values(), key=lambda row: -row.get("auc", -np.inf))
