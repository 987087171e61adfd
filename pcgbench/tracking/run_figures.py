"""The ROC curve and the confusion matrix of one run."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from sklearn.metrics import roc_curve

from pcgbench.evaluation.metrics import auc_of
from pcgbench.style import COLOURS
from pcgbench.types import ABNORMAL, LABEL_NAMES, NORMAL, UNSURE

# These are drawn for every run, so they have fixed margins and few ticks, which cost the most.


def roc_figure(predictions: pd.DataFrame, *, by_fold: bool = False) -> Figure:
    """One curve over all folds, or one for each."""
    figure = Figure(figsize=(4.2, 3.8))
    axes = figure.add_axes((0.15, 0.13, 0.8, 0.82))
    axes.plot([0, 100], [0, 100], ":", color=COLOURS[-1], linewidth=0.8)
    for name, rows in predictions.groupby("fold") if by_fold else [("all folds", predictions)]:
        if rows["label"].nunique() == 2:
            false, true, _ = roc_curve(rows["label"], rows["decision"])
            axes.plot(100 * false, 100 * true, label=f"{name}: AUC {auc_of(rows):.1f}")
    axes.set(xlabel="100 - specificity (%)", ylabel="sensitivity (%)", xlim=(0, 100), ylim=(0, 101))
    axes.set(xticks=[0, 50, 100], yticks=[0, 50, 100])
    axes.legend(loc="lower right")
    return figure


def confusion_figure(predictions: pd.DataFrame) -> Figure:
    counts = pd.crosstab(predictions["label"], predictions["answer"]) / predictions["repeat"].nunique()
    counts = counts.reindex(index=[ABNORMAL, NORMAL], columns=[ABNORMAL, UNSURE, NORMAL], fill_value=0)
    shares = counts.div(counts.sum(axis=1), axis=0).fillna(0).to_numpy()
    figure = Figure(figsize=(4.6, 3))
    axes = figure.add_axes((0.24, 0.04, 0.72, 0.72), ylim=(1.5, -0.5))
    axes.set_axis_off()
    axes.pcolormesh(np.arange(4) - 0.5, np.arange(3) - 0.5, shares, cmap="Blues", vmin=0, vmax=1)
    for (row, column), share in np.ndenumerate(shares):
        text = f"{round(counts.iloc[row, column], 1):g} ({share:.0%})"
        axes.text(column, row, text, ha="center", va="center", color="white" if share > 0.6 else "black")
    for column, answer in enumerate(counts.columns):
        axes.text(column, -0.56, f"called {LABEL_NAMES[answer]}", ha="center")
    for row, label in enumerate(counts.index):
        axes.text(-0.56, row, f"is {LABEL_NAMES[label]}", ha="right", va="center")
    axes.text(1, -0.85, "Recordings per repeat", ha="center", size=10)
    return figure
