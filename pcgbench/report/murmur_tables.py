"""The tables and the figure of the page on `murmur`, each from a table of predictions."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy.special import expit
from scipy.stats import binomtest

from pcgbench import style
from pcgbench.evaluation.metrics import auc_of, score_of
from pcgbench.report import markdown
from pcgbench.types import ABNORMAL, NORMAL, NOT_HEART, UNSURE

_BINS = np.array([0, 0.05, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.95, 1])


def percent(hits: pd.Series) -> float:
    return float(100 * hits.mean()) if len(hits) else np.nan


def with_interval(hits: pd.Series) -> str:
    """A share in percent, with Wilson's 95% interval."""
    if not len(hits):
        return "-"
    low, high = binomtest(int(hits.sum()), len(hits)).proportion_ci(method="wilson")
    return markdown.with_interval(percent(hits), 100 * low, 100 * high)


def answers_table(heading: str, parts: Mapping[str, pd.DataFrame]) -> str:
    """How the patients of each part were answered, those with a murmur and those without."""
    rows = []
    for name, part in parts.items():
        with_one, without = (part.loc[part["label"] == label, "answer"] for label in (ABNORMAL, NORMAL))
        rows.append([name, *_shares(with_one, ABNORMAL), *_shares(without, NORMAL)])
    header = ["With murmur", "Abnormal (%)", "Unsure (%)", "Without", "Normal (%)", "Unsure (%)"]
    return markdown.filled_table([heading, *header], rows)


def _shares(answers: pd.Series, right: int) -> list[object]:
    return [len(answers) or "-", with_interval(answers == right), markdown.number(percent(answers == UNSURE))]


def scores_by(predictions: pd.DataFrame, column: str) -> dict[str, list[str]]:
    """Score, sensitivity, specificity, AUC and share unsure for each value of `column`."""
    return {
        str(name): [
            markdown.number(value)
            for value in (*score_of(part), auc_of(part), percent(part["answer"] == UNSURE))
        ]
        for name, part in predictions.groupby(column, observed=True)
    }


def stress_table(stressed: pd.DataFrame) -> pd.DataFrame:
    """A line per condition, in percent. `turned_*` are of the recordings answered rightly before."""
    lines = []
    for condition, part in stressed.groupby("condition", sort=False):
        murmurs, normals = (part[part["label"] == label] for label in (ABNORMAL, NORMAL))
        decided = part.assign(decision=part["probability"].fillna(0.5))[part["label"] != NOT_HEART]
        lines.append(
            {
                "condition": condition,
                "simulated_sound": decided.empty,
                "cases": len(part),
                "verdict": percent(part["answer"] != UNSURE),
                "auc": auc_of(decided),
                "murmurs_abnormal": percent(murmurs["answer"] == ABNORMAL),
                "turned_normal": percent(murmurs.loc[murmurs["before"] == ABNORMAL, "answer"] == NORMAL),
                "normals_normal": percent(normals["answer"] == NORMAL),
                "turned_abnormal": percent(normals.loc[normals["before"] == NORMAL, "answer"] == ABNORMAL),
            }
        )
    return pd.DataFrame(lines)


def reliability_figure(tests: Mapping[str, pd.DataFrame]) -> Figure:
    """The share of murmurs at each probability, with both classes weighted alike."""
    figure, axes = style.panels(size=(4.6, 4))
    axes.plot([0, 1], [0, 1], color="#999999", linewidth=0.8)
    for name, table in tests.items():
        probability, abnormal = expit(table["decision"].to_numpy()), table["label"].to_numpy() == ABNORMAL
        weight, place = 1 / np.bincount(abnormal)[abnormal.astype(int)], np.digitize(probability, _BINS[1:-1])
        total, said, found = (np.bincount(place, weight * v) for v in (1, probability, abnormal))
        sizes = np.bincount(place)
        shown = sizes >= 5
        points = said[shown] / total[shown], found[shown] / total[shown]
        (line,) = axes.plot(*points, linewidth=1, label=name)
        axes.scatter(*points, s=3 * np.sqrt(sizes[shown]), color=line.get_color())
    axes.set(xlabel="probability given", ylabel="share with a murmur", title="Reliability, by recording")
    axes.legend(loc="upper left")
    return figure
