"""Tables that several pages share."""

from pathlib import Path

import pandas as pd

from pcgbench.evaluation.subjects import WEIGHTS
from pcgbench.report import markdown
from pcgbench.segmentation.accuracy import f1
from pcgbench.storage.files import write_text
from pcgbench.types import ABNORMAL, NORMAL, NOT_HEART, is_scored

# Of every table in the report. Later versions may add columns, and keep these.
FORMAT_VERSION = 1


def write_csv(table: pd.DataFrame, path: Path) -> None:
    """With the column `format`."""
    write_text(path, table.assign(format=FORMAT_VERSION).to_csv(index=False, float_format="%.2f"))


def populations_and_total(table: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Each population's rows, then all of them if there are several populations."""
    parts = dict(list(table.groupby("population")))
    if len(parts) > 1:
        parts["all together" if "all" in parts else "all"] = table
    return parts


def counts_table(heading: str, parts: dict[str, pd.DataFrame]) -> str:
    """How many recordings of each kind each part of a record table holds, without kinds that none has."""
    counts = pd.DataFrame([_counts(records) for records in parts.values()], index=list(parts))
    counts = counts.loc[:, counts.any()]
    return markdown.table([heading, *counts], counts.itertuples())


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
    counts = outcomes[outcomes["clean"]].reindex(columns=[f"{source}_{n}" for n in ("tp", "fp", "fn")])
    return f1(*counts.sum())
