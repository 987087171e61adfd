"""The page of the transfer study: train on some corpora, test on others."""

from itertools import product
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from pcgbench import style
from pcgbench.corpora.store import repeated_records
from pcgbench.report.rendering import render
from pcgbench.report.tables import counts, onset_f1, write_csv
from pcgbench.report.transfer_scores import Transfer
from pcgbench.storage.files import write_text


def write_transfer(transfer: Transfer, folder: Path) -> str:
    """Write README.md, scores.csv, f1.csv and transfer.png. Returns the AUCs as text."""
    transfer.add_submissions()
    scores, study = transfer.scores(), transfer.study
    write_csv(scores, folder / "scores.csv")
    ranked = scores[scores["level"] == "recording"].dropna(subset="auc")
    if len(ranked):
        style.save(_figure(transfer, ranked), folder / "transfer.png", simulated=transfer.simulated)
    corpora = {name: corpus for name, corpus in transfer.corpora.items() if len(corpus.records)}
    f1 = [
        (name, each, onset_f1(pd.read_parquet(study.of(name).states(each).require() / "outcomes.parquet")))
        for name, each in product(list(corpora)[1:], study.params.segmenters)
    ]
    segmenters = pd.DataFrame(f1, columns=["corpus", "segmenter", "f1"]).dropna()
    write_csv(segmenters.assign(simulated=transfer.simulated), folder / "f1.csv")
    sides = zip(scores["train"], scores["test"], strict=True)
    pairs = sorted({pair for train, test in sides for pair in product(train.split("+"), test.split("+"))})
    context = {
        "tested": {test for _, test in pairs},
        "transfer": transfer,
        "scores": scores,
        "repeated": {(a, b): len(repeated_records(corpora[b], corpora[a])) for a, b in pairs if a != b},
    }
    tally = counts({name: corpus.records for name, corpus in corpora.items()})
    page = render(
        "transfer", **context, drawn=len(ranked), corpora=corpora, segmenters=segmenters, counts=tally
    )
    write_text(folder / "README.md", page)
    return render("transfer_aucs", **context)


def _figure(transfer: Transfer, scores: pd.DataFrame) -> Figure:
    """A panel per training set, with a row per method and a column per test corpus."""
    trains, tests = transfer.ordered(scores["train"]), transfer.ordered(scores["test"])
    texts = [f"{r.auc:.0f} ({r.score:.0f}){transfer.mark(r.train, r.test)}" for r in scores.itertuples()]
    titles = scores["experiment"].map(transfer.title)
    parts = dict(list(scores.assign(text=texts, title=titles).groupby("train")))
    heights = [parts[train]["title"].nunique() for train in trains]
    size = (max(7.3, 3 + 1.05 * len(tests)), 0.8 + 0.35 * len(trains) + 0.26 * sum(heights))
    figure, grid = style.panels(len(trains), size=size, height_ratios=heights, sharex=True, squeeze=False)
    for axes, train in zip(grid[:, 0], trains, strict=True):
        methods = parts[train].groupby("title")["auc"].mean().sort_values(ascending=False).index
        cells = parts[train].pivot(index="title", columns="test")
        style.heat_map(
            axes, *(cells[each].reindex(methods, columns=tests) for each in ("auc", "text")), upright=18
        )
        axes.set_title(f"Trained on {train}", loc="left")
    grid[-1, 0].set_xlabel("Tested on. Cells: AUC (score); † cross-validated")
    return figure
