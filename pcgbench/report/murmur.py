"""The page on the shipped model: its figures, whom it misses, and how it bears stress."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from markupsafe import Markup
from matplotlib.figure import Figure
from scipy.special import expit
from scipy.stats import binomtest

from pcgbench import style
from pcgbench.evaluation.metrics import auc_of
from pcgbench.evaluation.runs import Run
from pcgbench.evaluation.subjects import by_subject
from pcgbench.pipeline.transfer import training_corpora
from pcgbench.report.rendering import interval, render
from pcgbench.report.tables import populations_and_total, write_csv
from pcgbench.report.transfer_scores import Transfer
from pcgbench.storage.files import write_text
from pcgbench.types import ABNORMAL, NORMAL, NOT_HEART, UNSURE

MURMUR = "murmur"
_BINS = np.array([0.05, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.95])


def cross_validation(transfer: Transfer) -> Run | None:
    """Of the model that trains on all training corpora, on the last of them, unless that is the main one."""
    training = training_corpora(transfer.study)
    further = training[-1] != transfer.corpus.about["name"]
    return transfer.runs.get((MURMUR, f"{'+'.join(training)}-to-{training[-1]}")) if further else None


def write_murmur(transfer: Transfer, stressed: pd.DataFrame | None, folder: Path) -> None:
    """`stressed` is what the stress test gave for `cross_validation`, if there is one."""
    context: dict[str, Any] = {"transfer": transfer, "training": training_corpora(transfer.study)}
    if stressed is not None:
        train, last = "+".join(context["training"]), context["training"][-1]
        # Shares of patients and recordings are of one fit, as their intervals count each case once.
        runs = {protocol: run.everything.query("repeat == 0") for (_, protocol), run in transfer.runs.items()}
        shipped = {name: runs[cell] for name in transfer.corpora if (cell := f"{train}-to-{name}") in runs}
        scores, conditions = transfer.scores(), stress_table(stressed)
        write_csv(scores.dropna(axis=1, how="all"), folder / "figures.csv")
        write_csv(conditions, folder / "stress.csv")
        main = transfer.corpus.about["name"]
        scored = {n: t[t["label"].isin([ABNORMAL, NORMAL])] for n, t in shipped.items()}
        figure = reliability_figure({name: table for name, table in scored.items() if name != main})
        style.save(figure, folder / "reliability.png", simulated=transfer.simulated)
        corpus = transfer.corpora[last]
        facts = corpus.facts().assign(subject=corpus.records["subject"]).drop_duplicates("subject")
        patients = by_subject(shipped[last]).merge(facts, on="subject", suffixes=("", "_fact"))
        on_main = scored.get(main, scored[last][:0]).merge(
            transfer.corpus.facts(), on="record", suffixes=("", "_fact")
        )
        context |= {
            "scores": scores,
            "conditions": conditions,
            "shipped": shipped,
            "patients": patients,
            "on_main": on_main,
        }
    helpers = {"share": share, "percent": percent, "and_total": populations_and_total}
    labels = {"ABNORMAL": ABNORMAL, "NORMAL": NORMAL, "UNSURE": UNSURE, "NOT_HEART": NOT_HEART}
    write_text(folder / "README.md", render("murmur", **context, **helpers, **labels))


def percent(hits: pd.Series) -> float:
    return float(100 * hits.mean()) if len(hits) else np.nan


def share(hits: pd.Series) -> Markup:
    """In percent, with Wilson's 95% interval."""
    low, high = binomtest(int(hits.sum()), max(len(hits), 1)).proportion_ci(method="wilson")
    return interval(percent(hits), 100 * low, 100 * high)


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
        weight, place = 1 / np.bincount(abnormal)[abnormal.astype(int)], np.digitize(probability, _BINS)
        total, said, found = (np.bincount(place, weight * v) for v in (1, probability, abnormal))
        sizes = np.bincount(place)
        shown = sizes >= 5
        points = said[shown] / total[shown], found[shown] / total[shown]
        (line,) = axes.plot(*points, linewidth=1, label=name)
        axes.scatter(*points, s=3 * np.sqrt(sizes[shown]), color=line.get_color())
    axes.set(xlabel="probability given", ylabel="share with a murmur", title="Reliability, by recording")
    axes.legend(loc="upper left")
    return figure
