"""Scores of a run's predictions, in percent, and their bootstrap over groups."""

import warnings

import numpy as np
import pandas as pd
import scipy.sparse

from pcgbench.evaluation.runs import Run
from pcgbench.evaluation.score import Score, challenge_score, is_right
from pcgbench.evaluation.subjects import by_subject, weighted_accuracy
from pcgbench.types import ABNORMAL, NORMAL, NOT_HEART, UNSURE, Floats, is_scored

RESAMPLES = 1000


def score_of(predictions: pd.DataFrame, answers: str = "answer") -> Score:
    return challenge_score(*(predictions[column].to_numpy() for column in ("label", "clean", answers)))


def auc_of(predictions: pd.DataFrame) -> float:
    """The area under the ROC curve, from ranks; NaN if a class is absent."""
    abnormal = predictions["label"].to_numpy() == ABNORMAL
    count, pairs = abnormal.sum(), abnormal.sum() * (~abnormal).sum()
    ranks = predictions["decision"].rank().to_numpy()
    return float(100 * (ranks[abnormal].sum() - count * (count + 1) / 2) / pairs) if pairs else np.nan


def by_fold(predictions: pd.DataFrame, answers: str = "answer") -> pd.DataFrame:
    """Score, sensitivity, specificity, AUC and size of each test fold."""
    folds = predictions.groupby(["repeat", "fold"], sort=False)
    return pd.DataFrame(
        [score_of(f, answers)._asdict() | {"auc": auc_of(f), "size": len(f)} for _, f in folds]
    )


def by_population(predictions: pd.DataFrame) -> pd.Series:
    """Each population's own score, over all folds."""
    return pd.Series({name: score_of(rows).score for name, rows in predictions.groupby("population")})


def summarise(predictions: pd.DataFrame, protocol: str) -> dict[str, float]:
    """Means over folds. Under `lopo` the folds are the populations, so the score is L."""
    folds, populations = by_fold(predictions).dropna(), by_population(predictions)
    summary = folds[["score", "sensitivity", "specificity", "auc"]].mean().to_dict()
    summary |= {
        "score_sd": folds["score"].std(),
        "within_population": populations.mean(),
        "unsure": 100 * (predictions["answer"] == UNSURE).mean(),
    }
    if protocol == "lopo":
        summary |= {"L": summary["score"], "wL": np.average(folds["score"], weights=folds["size"])}
        summary |= {"L_min": folds["score"].min(), "L_max": folds["score"].max()}
    for column in predictions.columns[predictions.columns.str.startswith("answer_")]:
        summary[f"score_rule_{column.removeprefix('answer_')}"] = by_fold(predictions, column)["score"].mean()
    summary |= {f"score_population_{name}": score for name, score in populations.items()}
    return {name: float(value) for name, value in summary.items()}


def summarise_subjects(subjects: pd.DataFrame) -> dict[str, float]:
    """Means over folds of the table that `by_subject` gives; empty unless it has both classes."""
    scored = subjects[is_scored(subjects["label"])]
    if scored["label"].nunique() < 2:
        return {}
    summary = by_fold(scored).dropna()[["score", "sensitivity", "specificity", "auc"]].mean().to_dict()
    summary["unsure"] = 100 * (scored["answer"] == UNSURE).mean()
    if (subjects["label"] == UNSURE).any():
        summary["weighted_accuracy"] = weighted_accuracy(subjects)
    return {name: float(value) for name, value in summary.items()}


def run_metrics(run: Run) -> dict[str, float]:
    """`summarise`, and where they apply `patient_*` and the share of sounds that are no heart turned away."""
    everything = run.everything
    metrics = summarise(run.predictions, run.protocol)
    metrics |= {f"patient_{name}": v for name, v in summarise_subjects(by_subject(everything)).items()}
    if len(answers := everything.loc[everything["label"] == NOT_HEART, "answer"]):
        metrics["not_heart_unsure"] = float(100 * (answers == UNSURE).mean())
    return metrics


class GroupBootstrap:
    """Resamples groups within each population. Every run gets the same draws, so differences are paired."""

    def __init__(self, records: pd.DataFrame) -> None:
        rng, groups = np.random.default_rng(0), records.drop_duplicates("group")
        self.groups = pd.Index(groups["group"])
        self.counts = np.zeros((len(groups), RESAMPLES), dtype=np.float32)
        for rows in groups.groupby("population").indices.values():
            self.counts[rows] = rng.multinomial(len(rows), np.full(len(rows), 1 / len(rows)), RESAMPLES).T

    def scores(self, predictions: pd.DataFrame, over: tuple[str, ...] = ("repeat", "fold")) -> Floats:
        """For each resample, the mean score over the parts that the columns `over` define."""
        part, group = (
            predictions.groupby(list(over)).ngroup().to_numpy(),
            self.groups.get_indexer(predictions["group"]),
        )
        labels = predictions["label"].to_numpy()
        right = is_right(labels, predictions["clean"].to_numpy(), predictions["answer"].to_numpy())

        def total(counted: np.ndarray) -> Floats:
            shape = part.max() + 1, len(self.groups)
            return scipy.sparse.csr_array((counted.astype(np.float32), (part, group)), shape) @ self.counts

        # A part can lose a whole class in a resample; the mean is then over the other parts.
        with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
            rates = [
                total(right & (labels == label)) / total(labels == label) for label in (NORMAL, ABNORMAL)
            ]
            return 50 * np.nanmean(rates[0] + rates[1], axis=0, dtype=float)


def interval(resampled: Floats) -> tuple[float, float]:
    """The central 95%."""
    low, high = np.nanpercentile(resampled, [2.5, 97.5])
    return float(low), float(high)
