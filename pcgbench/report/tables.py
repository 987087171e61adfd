"""Tables that several pages share."""

from pathlib import Path
from typing import Any

import pandas as pd

from pcgbench.evaluation.metrics import summarise_subjects
from pcgbench.evaluation.subjects import WEIGHTS, by_subject
from pcgbench.inputs.tables.formulas import csv_text
from pcgbench.report.results import Results
from pcgbench.segmentation.accuracy import f1
from pcgbench.storage.files import write_text
from pcgbench.types import ABNORMAL, NORMAL, NOT_HEART, is_scored

# Of every table in the report. Later versions may add columns, and keep these.
FORMAT_VERSION = 1
_SCORES = [
    *(
        "experiment",
        "protocol",
        "score",
        "score_sd",
        "ci_low",
        "ci_high",
        "sensitivity",
        "specificity",
        "auc",
    ),
    *("within_population", "published", "wL", "unsure", "repeats"),
    *(f"patient_{each}" for each in ("score", "sensitivity", "specificity", "auc", "weighted_accuracy")),
    *("origin", "corpus", "simulated", "reading", "seeds", "patient_populations"),
]


def write_csv(table: pd.DataFrame, path: Path, digits: int = 2) -> None:
    """With the column `format`."""
    write_text(path, csv_text(table.assign(format=FORMAT_VERSION), float_format=f"%.{digits}f"))


def scores_table(results: Results, origin: str | None = None) -> pd.DataFrame:
    """A line for each run, or each of one `origin`."""
    rows = []
    for (name, protocol), run in results.runs.items():
        if origin in (None, results.origins[name]):
            row: dict[str, Any] = {"experiment": name, "protocol": protocol, "origin": results.origins[name]}
            whole = protocol in ("grouped", "lopo") or results.protocols[protocol]["kind"] == "table"
            if whole and len(patients := by_subject(run.everything)):
                row |= {f"patient_{key}": value for key, value in summarise_subjects(patients).items()}
                row["patient_populations"] = " ".join(sorted(patients["population"].unique()))
            rows.append(row | results.summary(name, protocol) | {"reading": results.reading(name, protocol)})
    return pd.DataFrame(rows, columns=_SCORES).assign(
        corpus=results.corpus.about["name"], simulated=results.simulated
    )


def populations_and_total(table: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Each population's rows, then all of them if there are several populations."""
    parts = dict(list(table.groupby("population")))
    if len(parts) > 1:
        parts["all together" if "all" in parts else "all"] = table
    return parts


def counts(parts: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """How many recordings of each kind each part of a record table holds, without kinds that none has."""
    table = pd.DataFrame([_counts(records) for records in parts.values()], index=list(parts))
    return table.loc[:, table.any()]


def _counts(records: pd.DataFrame) -> dict[str, int]:
    label = records["label"]
    patients = records[(records["subject"] != "") & records["subject_label"].isin(list(WEIGHTS))]
    return {
        "Recordings": len(records),
        "Abnormal": (label == ABNORMAL).sum(),
        "Normal": (label == NORMAL).sum(),
        "Unlabelled": (~is_scored(label) & (label != NOT_HEART)).sum(),
        "No heart": (label == NOT_HEART).sum(),
        "Noisy": (~records["clean"]).sum(),
        "Groups": records["group"].nunique(),
        "Known patients": patients["subject"].nunique(),
    }


def onset_f1(outcomes: pd.DataFrame, source: str = "reference") -> float:
    """A segmenter's F1 against the states from `source`, on clean recordings; NaN if there are none."""
    counted = outcomes[outcomes["clean"]].reindex(columns=[f"{source}_{n}" for n in ("tp", "fp", "fn")])
    return f1(*counted.sum())
