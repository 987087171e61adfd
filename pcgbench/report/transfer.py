"""The page of the transfer study: train on some corpora, test on others."""

from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from pcgbench import style
from pcgbench.report import markdown, terms
from pcgbench.report.estimates import gap_text
from pcgbench.report.results import SIMULATED
from pcgbench.report.tables import counts_table, onset_f1, write_csv
from pcgbench.report.transfer_scores import Transfer
from pcgbench.storage.files import write_text
from pcgbench.types import NOT_HEART

_PLACE = ["Test", "Train", "Method"]
_CROSS_VALIDATED = (
    "† marks a test corpus that also trains: its figures are means over 5 folds, with no patient whom the "
    "corpus names on both sides."
)


def write_transfer(transfer: Transfer, folder: Path) -> str:
    """Write README.md, scores.csv and transfer.png. Returns the scores by recording as text."""
    scores = transfer.scores()
    write_csv(scores.assign(simulated=transfer.simulated), folder / "scores.csv")
    overlaps = [_overlaps(train, test) for train, test in zip(scores["train"], scores["test"], strict=True)]
    scores = scores.assign(
        experiment=scores["experiment"].map(transfer.submissions.marked),
        mark=[" †" * each for each in overlaps],
    )
    recordings, patients = (scores[scores["level"] == level] for level in ("recording", "patient"))
    figure = ""
    if recordings["auc"].notna().any():
        style.save(_figure(transfer, recordings), folder / "transfer.png", simulated=transfer.simulated)
        figure = "![AUC and score, by training and test corpus](transfer.png)"
    table = _scores_table(recordings) or "No method could be tested on another corpus."
    notes = [_CROSS_VALIDATED] * any(overlaps) + transfer.submissions.notes() + _skipped(transfer.skipped)
    banner = SIMULATED if transfer.simulated else ""
    text = markdown.document(
        "# Transfer between corpora",
        banner,
        "Each method is trained on some corpora and tested on others. Built by `make external`. All figures "
        f"are in percent, and in [scores.csv](scores.csv). {terms.SCORE} The AUC needs no threshold.",
        markdown.bullets(
            f"In **{name}**, the label abnormal means {corpus.about['meaning']}."
            for name, corpus in transfer.corpora.items()
            if len(corpus.records)
        ),
        figure,
        "## Scores",
        table,
        markdown.bullets([terms.INTERVALS, *notes, *_caveats(transfer)]),
        *_patients(patients),
        *_differences(recordings),
        *_segmenters(transfer),
        *_corpora(transfer),
    )
    write_text(folder / "README.md", text)
    return markdown.document("# Transfer between corpora", banner, table, markdown.bullets(notes))


def _overlaps(train: str, test: str) -> bool:
    return not set(train.split("+")).isdisjoint(test.split("+"))


def _place(row: Any) -> list[str]:
    return [row.test + row.mark, row.train, row.experiment]


def _scores_table(scores: pd.DataFrame) -> str:
    header = ["AUC", "Score", "Weighted accuracy", "Se", "Sp", "Unsure", "No heart: unsure"]
    rows = [
        [
            *_place(r),
            markdown.with_interval(r.auc, r.auc_low, r.auc_high),
            markdown.with_interval(r.score, r.ci_low, r.ci_high),
            markdown.with_interval(r.weighted_accuracy, r.weighted_accuracy_low, r.weighted_accuracy_high),
            *map(markdown.number, (r.sensitivity, r.specificity, r.unsure, r.not_heart_unsure)),
        ]
        for r in scores.itertuples()
    ]
    return markdown.filled_table([*_PLACE, *header], rows)


def _skipped(skipped: dict[str, str]) -> list[str]:
    cells = defaultdict(list)
    for protocol, reason in sorted(skipped.items()):
        cells[reason].append(f"`{protocol}`")
    return [f"Skipped, as {reason}: {', '.join(protocols)}." for reason, protocols in cells.items()]


def _caveats(transfer: Transfer) -> list[str]:
    main, *_ = transfer.corpora
    tested = {name for _, protocol in transfer.runs for name in protocol.partition("-to-")[2].split("+")}
    methods, notes = {name for name, _ in transfer.runs}, []
    if any(len(run.unscored) for run in transfer.runs.values()):
        notes.append("Only recordings labelled normal or abnormal enter these scores.")
    if any((transfer.corpora[name].records["label"] == NOT_HEART).any() for name in tested):
        notes.append("*No heart: unsure* is the share of a corpus's other sounds that a method turns away.")
    if main in tested and transfer.corpora[main].annotations("reference"):
        notes.append(
            f"The segmenters can be trained on the annotated states of {main}. Where it is the test corpus, "
            "its states may have shaped the segmentation; its labels have not."
        )
    if "circor" in tested:
        notes.append(
            "CirCor is not wholly new to our methods: the contrasts and the range of heart rates in `robust` "
            "came from prototypes that were scored on it."
        )
    if "murmur" in methods and tested & {"circor", "pascal_a", "pascal_b"}:
        notes.append(
            "`murmur` was designed on CirCor, and PASCAL was consulted, though nothing trains on it; "
            "docs/model-card.md says how often. The papers' methods had no such help."
        )
    return notes


def _patients(scores: pd.DataFrame) -> list[str]:
    if scores.empty:
        return []
    counts = markdown.listed(f"{n:,} in {test}" for test, n in scores.groupby("test")["scored"].max().items())
    return [
        "## By patient",
        f"For the patients that a corpus names and labels normal or abnormal: {counts}. {terms.PATIENTS}",
        terms.WEIGHTED_ACCURACY if scores["weighted_accuracy"].notna().any() else "",
        _scores_table(scores),
    ]


def _differences(scores: pd.DataFrame) -> list[str]:
    rows = [
        [
            *_place(r),
            gap_text(r.auc_gap, r.auc_gap_low, r.auc_gap_high),
            gap_text(r.score_gap, r.score_gap_low, r.score_gap_high),
        ]
        for r in scores.dropna(subset="auc_gap").itertuples()
    ]
    about = f"By recording, from the best method with the same corpora. {terms.DIFFERENCES}"
    return ["## Paired differences", about, markdown.table([*_PLACE, "AUC", "Score"], rows)] if rows else []


def _segmenters(transfer: Transfer) -> list[str]:
    (_, *further), segmenters = transfer.corpora, list(transfer.study.params.segmenters)
    rows = []
    for name in (name for name in further if len(transfer.corpora[name].records)):
        files = [transfer.study.of(name).states(each).require() / "outcomes.parquet" for each in segmenters]
        scores = [onset_f1(pd.read_parquet(file)) for file in files]
        if not np.isnan(scores).all():
            rows.append([name, *map(markdown.number, scores)])
    about = "F1 of S1 and S2 onsets within 60 ms, on annotated spans. No segmenter trains on these corpora."
    return ["## Segmentation", about, markdown.table(["Corpus", *segmenters], rows)] if rows else []


def _corpora(transfer: Transfer) -> list[str]:
    corpora = transfer.corpora.items()
    return [
        "## Corpora",
        counts_table("Corpus", {name: corpus.records for name, corpus in corpora if len(corpus.records)}),
        markdown.bullets(f"{name}: {note}" for name, corpus in corpora for note in corpus.about["notes"]),
    ]


def _figure(transfer: Transfer, scores: pd.DataFrame) -> Figure:
    """A panel per training set, with a row per method and a column per test corpus."""
    scores = scores.dropna(subset="auc")
    trains, tests = (sorted(scores[side].unique(), key=transfer.order) for side in ("train", "test"))
    texts = [f"{r.auc:.0f} ({r.score:.0f}){r.mark}" for r in scores.itertuples()]
    parts = dict(list(scores.assign(text=texts).groupby("train")))
    heights = [parts[train]["experiment"].nunique() for train in trains]
    size = (4.2 + 1.2 * len(tests), 0.8 + 0.35 * len(trains) + 0.26 * sum(heights))
    figure, grid = style.panels(len(trains), size=size, height_ratios=heights, sharex=True, squeeze=False)
    for axes, train in zip(grid[:, 0], trains, strict=True):
        methods = parts[train].groupby("experiment")["auc"].mean().sort_values(ascending=False).index
        auc, text = (
            parts[train]
            .pivot(index="experiment", columns="test", values=values)
            .reindex(methods, columns=tests)
            for values in ("auc", "text")
        )
        image = style.heat_map(axes, auc, text, upright=18)
        axes.set_title(f"Trained on {train}", loc="left")
    folds = "; † cross-validated" * scores["mark"].any()
    grid[-1, 0].set_xlabel(f"Tested on. Cells: AUC (score){folds}")
    figure.colorbar(image, ax=grid[:, 0], label="AUC by recording", aspect=40)
    return figure
