"""The page of the external test."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from pcgbench.evaluation.external import External
from pcgbench.evaluation.metrics import GroupBootstrap, auc_of, interval, score_of
from pcgbench.report import markdown
from pcgbench.segmentation.accuracy import f1
from pcgbench.types import ABNORMAL, UNSURE

_AUC_RESAMPLES = 300


def write_external(
    external: External, predictions: Mapping[str, pd.DataFrame], notes: list[str], folder: Path
) -> None:
    """README.md and scores.csv."""
    records, bootstrap, rows = external.records, GroupBootstrap(external.records), []
    draws = bootstrap.counts[bootstrap.groups.get_indexer(records["group"]), :_AUC_RESAMPLES].astype(int).T
    for name, table in predictions.items():
        auc_low, auc_high = interval(
            np.array([auc_of(table.loc[table.index.repeat(draw)]) for draw in draws])
        )
        low, high = interval(bootstrap.scores(table))
        rows.append(
            {"experiment": name, "auc": auc_of(table), "auc_low": auc_low, "auc_high": auc_high}
            | score_of(table)._asdict()
            | {"ci_low": low, "ci_high": high, "unsure": 100 * (table["answer"] == UNSURE).mean()}
        )
    scores = pd.DataFrame(rows).sort_values("auc", ascending=False, kind="stable")
    scores.to_csv(folder / "scores.csv", index=False, float_format="%.2f")
    lines = [
        [
            row.experiment,
            markdown.with_interval(row.auc, row.auc_low, row.auc_high),
            markdown.with_interval(row.score, row.ci_low, row.ci_high),
            *map(markdown.number, (row.sensitivity, row.specificity, row.unsure)),
        ]
        for row in scores.itertuples()
    ]
    segmenters = [
        [name, markdown.number(f1(*counts))] for name, counts in external.matches.items() if counts.ndim
    ]
    text = markdown.document(
        "# External test: CirCor",
        "Each method is trained on the whole of the workspace's corpus and tested on the CirCor "
        "DigiScope set (Oliveira et al., IEEE JBHI 26:2524, 2022): children, recorded with another "
        "stethoscope. Built by `make external`. Figures are in percent.",
        f"This copy gives {len(records)} recordings of {records['group'].nunique()} patients: "
        f"{(records['label'] == ABNORMAL).sum()} in which a murmur is heard, and the rest of patients "
        "without one. An unsure answer counts as wrong. Brackets hold 95% intervals from a bootstrap "
        "over patients.",
        markdown.table(["Method", "AUC", "Balanced accuracy", "Se", "Sp", "Unsure"], lines),
        markdown.bullets(notes),
        "## Segmentation",
        "F1 of S1 and S2 onsets within 60 ms, on the annotated spans of all recordings.",
        markdown.table(["Segmenter", "F1"], segmenters),
    )
    (folder / "README.md").write_text(text, encoding="utf-8")
