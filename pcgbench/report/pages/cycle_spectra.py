"""The table and figures of the cycle-spectra paper."""

from collections import Counter
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from pcgbench.evaluation.runs import Run
from pcgbench.report import markdown
from pcgbench.report.results import Results
from pcgbench.report.run_figures import confusion_counts, roc_figure
from pcgbench.report.style import panels
from pcgbench.types import UNSURE

_PUBLISHED_COUNTS = {"abnormal": (38, 0, 7), "normal": (34, 0, 225)}
# Sensitivity, specificity and score.
_PUBLISHED_RATES = {"cycle_spectra": (84.4, 86.9, 85.7), "cycle_spectra_no_adasyn": (58.6, None, None)}
_DEVIATIONS = (
    "The paper tests on one draw of 304 recordings, 45 of them abnormal, which gives its score a "
    "standard error of about 3 points. Ours is the mean of repeated stratified draws.",
    "The filter is a t-test, fitted inside each fold; the paper does not name its test.",
    "Parts of cycles longer than 1.25 s are wrapped into the 250 points. The paper's became all-zero "
    "vectors, which is what its 2-means step found.",
    "The smaller 2-means cluster is unsure only if it holds at most a tenth of the training fold.",
    "The network is trained by L-BFGS with weight decay; the paper names no optimiser.",
    "`balanced` runs fewer repeats than the temporal-alignment paper's 20, for time.",
)


def write(results: Results, folder: Path) -> str:
    run = results.runs.get(("cycle_spectra", "holdout304"))
    return results.document(
        "Cycle spectra",
        "Computing in Cardiology 43 (2016), contact author Hung-Wen Chiu. No hidden-test score is listed "
        "for it. Published figures stand in brackets.",
        *(_reproduction(results, run, folder) if run else ()),
        "## Deviations",
        markdown.bullets(_DEVIATIONS),
        "## All runs",
        results.all_scores(),
    )


def _reproduction(results: Results, run: Run, folder: Path) -> list[str]:
    def beside(ours: object, published: tuple[float | None, ...]) -> list[str]:
        return [results.beside(a, b, 1) for a, b in zip(np.asarray(ours), published, strict=True)]

    counts = [
        [label, *beside(row, _PUBLISHED_COUNTS[label])]
        for label, row in confusion_counts(run.predictions).iterrows()
    ]
    rates = [
        [name, *beside([summary[key] for key in ("sensitivity", "specificity", "score")], published)]
        for name, published in _PUBLISHED_RATES.items()
        if (summary := results.summary(name, "holdout304"))
    ]
    blocks = [
        "## Confusion matrix, per draw",
        markdown.table(["Label", "Answered abnormal", "Unsure", "Normal"], counts),
        results.figure(roc_figure(run.predictions), folder / "roc.png", "ROC curve"),
        "## With and without ADASYN",
        markdown.table(["Experiment", "Sensitivity", "Specificity", "Score"], rates),
    ]
    if "inertia" in run.folds[0]:
        share = np.mean([fold["smaller_cluster_share"] for fold in run.folds])
        unsure = (run.predictions["answer"] == UNSURE).mean()
        blocks += [
            "## Unsure recordings",
            f"The smaller of two clusters holds {share:.1%} of a training fold, and {unsure:.1%} of the "
            "answers are unsure. A large cluster is a kind of heart or stethoscope, not a failed recording.",
        ]
        blocks.append(results.figure(_elbow(run), folder / "elbow.png", "Elbow curve"))
    selected = [name for fold in run.folds for name in fold.get("selected", ()) if name.endswith("hz")]
    if selected:
        hertz = [float(name.rpartition("_")[2].removesuffix("hz")) for name in selected]
        inside = np.mean([16 <= each <= 40 for each in hertz])
        blocks += [
            "## Selected frequencies",
            f"{inside:.0%} lie from 16 to 40 Hz, where the paper finds most.",
        ]
        blocks.append(
            results.figure(_selection(selected, hertz, run), folder / "selected.png", "Selected features")
        )
    return blocks


def _elbow(run: Run) -> Figure:
    figure, axes = panels(size=(4.2, 3))
    inertia = np.array(run.folds[0]["inertia"])
    axes.plot(np.arange(1, len(inertia) + 1), inertia, "o-")
    axes.set(xlabel="clusters", ylabel="within-cluster sum of squares", title="First training fold", ylim=0)
    return figure


def _selection(selected: list[str], hertz: list[float], run: Run) -> Figure:
    figure, (left, right) = panels(1, 2, size=(8, 3))
    frequencies = Counter(hertz)
    left.bar(list(frequencies), np.array(list(frequencies.values())) / len(run.folds), width=3.5)
    left.set(xlabel="frequency (Hz)", ylabel="features selected per fold", xlim=-4)
    parts = Counter(name.partition("/")[2].partition("_")[0] for name in selected).most_common()
    right.bar([part for part, _ in parts], [count / len(run.folds) for _, count in parts])
    right.tick_params(axis="x", rotation=60)
    right.set(xlabel="tenth of the cycle from S1, or the pair that starts there")
    return figure
