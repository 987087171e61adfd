"""Scores by patient, under the protocols that keep a patient's recordings together."""

import pandas as pd

from pcgbench.evaluation.metrics import summarise_subjects
from pcgbench.evaluation.runs import Run
from pcgbench.evaluation.subjects import by_subject
from pcgbench.report import markdown, terms
from pcgbench.report.estimates import estimate
from pcgbench.report.leaderboard import Leaderboard
from pcgbench.report.results import Results

_PROTOCOLS = {"lopo": "Unseen", "grouped": "Grouped"}
_MEASURES = {"score": "score", "auc": "AUC", "weighted_accuracy": "weighted accuracy"}


def whole_subjects(run: Run, records: pd.DataFrame) -> pd.DataFrame:
    """`by_subject` of a run that tests all `records`; empty if it leaves some of a subject's unanswered."""
    everything = run.everything
    subjects = by_subject(everything)
    whole = len(subjects) and (everything["subject"] != "").sum() >= (records["subject"] != "").sum()
    return subjects if whole else subjects.iloc[:0]


def patient_scores(results: Results, name: str, protocol: str) -> tuple[pd.DataFrame, dict[str, float]]:
    """The patients of a run, and their metrics; none under a protocol that can divide a patient."""
    run = results.runs.get((name, protocol))
    if run is None or protocol not in _PROTOCOLS:
        return pd.DataFrame(), {}
    subjects = whole_subjects(run, results.corpus.records)
    return subjects, summarise_subjects(subjects)


def patients_section(board: Leaderboard) -> list[str]:
    results, rows, known = board.results, {}, pd.DataFrame()
    for name in board.table.index:
        cells = {}
        for protocol, heading in _PROTOCOLS.items():
            subjects, summary = patient_scores(results, name, protocol)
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
