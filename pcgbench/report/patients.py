"""Scores by patient, under the protocols that keep a patient's recordings together."""

import pandas as pd

from pcgbench.report import markdown, terms
from pcgbench.report.estimates import estimate
from pcgbench.report.leaderboard import Leaderboard

_PROTOCOLS = {"lopo": "Unseen", "grouped": "Grouped"}
_MEASURES = {"score": "score", "auc": "AUC", "weighted_accuracy": "weighted accuracy"}


def patients_section(board: Leaderboard) -> list[str]:
    results, rows, known = board.results, {}, pd.DataFrame()
    for name in board.table.index:
        cells = {}
        for protocol, heading in _PROTOCOLS.items():
            subjects, summary = results.patients.get((name, protocol), (None, {}))
            for measure in (measure for measure in _MEASURES if measure in summary):
                cells[f"{heading}: {_MEASURES[measure]}"] = str(
                    estimate(results.bootstrap, subjects, measure)
                )
                known = subjects
        if cells:
            rows[results.submissions.marked(name)] = cells
    if not rows:
        return []
    table = pd.DataFrame.from_dict(rows, orient="index").reindex(list(rows)).fillna("-")
    populations = sorted(known["population"].unique())
    where = f", all in {markdown.listed(populations)}, so these figures do not compare with those above"
    partly = len(populations) < results.corpus.records["population"].nunique()
    return [
        "## By patient",
        f"Means over folds, for the {known['subject'].nunique():,} patients that the corpus names"
        f"{where * partly}. {terms.PATIENTS}",
        terms.WEIGHTED_ACCURACY if table.columns.str.endswith("accuracy").any() else "",
        markdown.table(["Method", *table], table.itertuples()),
    ]
