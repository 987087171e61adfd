"""Table 1 and the size curves of the scaled-TFR paper."""

import re
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from pcgbench.report import markdown
from pcgbench.report.results import Results
from pcgbench.report.style import panels
from pcgbench.study import DATA

# Sensitivity, specificity and score.
_PUBLISHED = {
    "scaled_tfr_ar": (69.92, 94.64, 82.28),
    "scaled_tfr_stft": (75.03, 95.76, 85.40),
    "scaled_tfr_stockwell": (72.78, 95.02, 83.90),
    "scaled_tfr_wavelet_packet": (65.26, 93.98, 79.62),
    "scaled_tfr_choi_williams": (63.15, 87.22, 75.19),
}
_RATES = ("sensitivity", "specificity", "score")
_DEVIATIONS = (
    "The paper's 3,240 recordings include the 87 that the organisers withdrew; ours do not.",
    "ReliefF and the SVM's cost are fitted inside each fold. The paper does not say that they were.",
    "The classes are weighted equally. The paper mentions no weights, and its sensitivity is lower than "
    "ours.",
    "The sizes in Table 1 are the paper's, not the best of our curves.",
    "The cut-off, windows, AR order, wavelet, kernel width and pooling over cycles are not given; "
    "docs/methods.md has ours.",
    "`balanced` runs fewer repeats than the temporal-alignment paper's 20, for time.",
)


def write(results: Results, folder: Path) -> str:
    rows = []
    for experiment, published in _PUBLISHED.items():
        if summary := results.summary(experiment, "kfold5"):
            run = results.runs[experiment, "kfold5"]
            size = re.search(r"/t(\d+)f(\d+)", run.config["features"]["columns"][0])
            cells = [
                results.beside(summary[rate], value) for rate, value in zip(_RATES, published, strict=True)
            ]
            rows.append(
                [
                    experiment,
                    *cells,
                    " x ".join(size.groups()) if size else "-",
                    len(run.folds[0].get("selected", ())),
                ]
            )
    curves = pd.read_parquet(DATA / "evaluations/scaled_tfr/sizes/curves.parquet")
    curves.to_csv(folder / "sizes.csv", index=False, float_format="%.2f")
    return results.document(
        "Scaled time-frequency representations",
        "Computing in Cardiology 43 (2016). The paper's score on the hidden test set, 84, cannot be "
        "reproduced.",
        "## Table 1",
        "Under `kfold5`. Published figures stand in brackets.",
        markdown.table(
            ["Experiment", "Sensitivity", "Specificity", "Score", "Time x frequency", "Selected"], rows
        ),
        "## Size curves",
        "Under `kfold5` without selection, as in the paper's Figures 2 and 3; the values are in "
        "[sizes.csv](sizes.csv).",
        results.figure(_curves(curves), folder / "sizes.png", "Score by size") if len(curves) else "",
        "## Deviations",
        markdown.bullets(_DEVIATIONS),
        "## All runs",
        results.all_scores(),
    )


def _curves(curves: pd.DataFrame) -> Figure:
    figure, grid = panels(2, 3, size=(9.5, 5.6), sharey="col")
    for row, varied, fixed in zip(grid, ("time", "frequency"), ("frequency", "time"), strict=True):
        size = curves[fixed].mode()[0]
        for axes, rate in zip(row, _RATES, strict=True):
            for block, points in curves[curves[fixed] == size].sort_values(varied).groupby("block"):
                axes.plot(points[varied], points[rate], "o-", ms=3, label=block.removeprefix("tfr_"))
            axes.set(xlabel=f"{varied} size ({fixed} size {size})", ylabel=f"{rate} (%)")
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=5)
    return figure
