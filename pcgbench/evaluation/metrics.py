"""Scores of a run's predictions, in percent, and their bootstrap over groups."""

import zlib
from collections.abc import Callable
from functools import wraps
from typing import Any

import numpy as np
import pandas as pd
import scipy.sparse

from pcgbench.evaluation.parts import part_numbers, rows_by_part
from pcgbench.evaluation.runs import Run
from pcgbench.evaluation.subjects import WEIGHTS, by_subject, weighted_accuracy
from pcgbench.score import Score, challenge_score, is_right
from pcgbench.types import ABNORMAL, NORMAL, NOT_HEART, UNSURE, Floats, Ints, is_scored

RESAMPLES = 1000
FOLDS = ("repeat", "fold")


def _columns(predictions: pd.DataFrame, *names: str) -> list[Any]:
    return [predictions[name].to_numpy() for name in names]


def score_of(predictions: pd.DataFrame, answers: str = "answer") -> Score:
    return challenge_score(*_columns(predictions, "label", "clean", answers))


def auc_of(predictions: pd.DataFrame) -> float:
    """The area under the ROC curve; NaN if a class is absent."""
    return _auc(*_columns(predictions, "label", "decision"))


def _auc(labels: Ints, decisions: Floats) -> float:
    positive, negative = decisions[labels == ABNORMAL], np.sort(decisions[labels != ABNORMAL])
    if not len(positive) or not len(negative) or np.isnan(decisions).any():
        return np.nan
    won = np.searchsorted(negative, positive, "left") + np.searchsorted(negative, positive, "right")
    return float(50 * won.mean() / len(negative))


def by_fold(predictions: pd.DataFrame, answers: str = "answer") -> pd.DataFrame:
    """Score, sensitivity, specificity, AUC and size of each test fold."""
    label, clean, answer, decision = _columns(predictions, "label", "clean", answers, "decision")
    folds = [
        (
            *challenge_score(label[rows], clean[rows], answer[rows]),
            _auc(label[rows], decision[rows]),
            len(rows),
        )
        for rows in rows_by_part(predictions, FOLDS)
    ]
    return pd.DataFrame(folds, columns=[*Score._fields, "auc", "size"])


def by_population(predictions: pd.DataFrame) -> pd.Series:
    """Each population's own score, over all folds."""
    columns, names = _columns(predictions, "label", "clean", "answer"), predictions["population"]
    scores = {
        names.iloc[rows[0]]: challenge_score(*(column[rows] for column in columns)).score
        for rows in rows_by_part(predictions, ("population",))
    }
    return pd.Series(dict(sorted(scores.items())))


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
        summary |= {"L_min": populations.min(), "L_max": populations.max()}
    if "seed" in predictions:
        by_seed = [by_fold(part)["score"].mean() for _, part in predictions.groupby("seed")]
        summary["score_seed_sd"] = np.std(by_seed, ddof=1)
    for column in predictions.columns[predictions.columns.str.startswith("answer_")]:
        summary[f"score_rule_{column.removeprefix('answer_')}"] = by_fold(predictions, column)["score"].mean()
    summary |= {f"score_population_{name}": score for name, score in populations.items()}
    return {name: float(value) for name, value in summary.items()}


def fold_means(scored: pd.DataFrame) -> dict[str, float]:
    """Of recordings or of subjects, over the folds that have both classes; empty if none has."""
    if scored.empty or (folds := by_fold(scored).dropna()).empty:
        return {}
    means = folds.drop(columns="size").mean()
    return means.to_dict() | {"unsure": float(100 * (scored["answer"] == UNSURE).mean())}


def summarise_subjects(subjects: pd.DataFrame) -> dict[str, float]:
    """`fold_means` of the table that `by_subject` gives, and the weighted accuracy if some are Unknown."""
    summary = fold_means(subjects[is_scored(subjects["label"])])
    if summary and (subjects["label"] == UNSURE).any():
        summary["weighted_accuracy"] = weighted_accuracy(subjects)
    return summary


def not_heart_unsure(recordings: pd.DataFrame) -> float:
    """The share of sounds that are no heart which are answered unsure; NaN if there are none."""
    return float(100 * (recordings.loc[recordings["label"] == NOT_HEART, "answer"] == UNSURE).mean())


def run_metrics(run: Run) -> dict[str, float]:
    """`summarise`, and where they apply `patient_*` and `not_heart_unsure`."""
    everything = run.everything
    metrics = summarise(run.predictions, run.protocol)
    metrics |= {f"patient_{name}": v for name, v in summarise_subjects(by_subject(everything)).items()}
    if not np.isnan(share := not_heart_unsure(everything)):
        metrics["not_heart_unsure"] = share
    return metrics


def _over_seeds(measure: Callable[..., Floats]) -> Callable[..., Floats]:
    """Where a method was fitted under several seeds, each resample takes one of them at random."""

    @wraps(measure)
    def drawn(bootstrap: "GroupBootstrap", table: pd.DataFrame, *arguments: Any, **options: Any) -> Floats:
        if "seed" not in table:
            return measure(bootstrap, table, *arguments, **options)
        parts = [part for _, part in table.groupby("seed")]
        values = np.array([measure(bootstrap, part, *arguments, **options) for part in parts])
        # Two methods' luck is unrelated, so each has draws of its own.
        rng = np.random.default_rng(zlib.crc32(table["decision"].to_numpy(float).tobytes()))
        return values[rng.integers(len(parts), size=RESAMPLES), np.arange(RESAMPLES)]

    return drawn


class GroupBootstrap:
    """Resamples groups within each population. Every run gets the same draws, so differences are paired.

    Each method gives a value per resample. A part of `predictions` can lose a whole class in one; the mean is
    then over the other parts.
    """

    def __init__(self, records: pd.DataFrame) -> None:
        # Groups and populations belong to their corpus.
        self._corpus = ["corpus"] if "corpus" in records and records["corpus"].nunique() > 1 else []
        rng, groups = np.random.default_rng(0), records.drop_duplicates([*self._corpus, "group"])
        self.groups = self._groups_of(groups)
        self.counts = np.zeros((len(groups), RESAMPLES), dtype=np.float32)
        for rows in groups.groupby([*self._corpus, "population"]).indices.values():
            self.counts[rows] = rng.multinomial(len(rows), np.full(len(rows), 1 / len(rows)), RESAMPLES).T

    def _groups_of(self, table: pd.DataFrame) -> pd.Index:
        return (
            pd.MultiIndex.from_frame(table[["corpus", "group"]]) if self._corpus else pd.Index(table["group"])
        )

    def totals(self, predictions: pd.DataFrame, values: list[Any], over: tuple[str, ...] = FOLDS) -> Floats:
        """The sum of each of `values`, by part and resample."""
        part = part_numbers(predictions, over)
        place = part, self.groups.get_indexer(self._groups_of(predictions))
        shape = part.max() + 1, len(self.groups)
        sums = [scipy.sparse.csr_array((np.asarray(each, np.float32), place), shape) for each in values]
        return np.array([each @ self.counts for each in sums])

    @_over_seeds
    def scores(
        self, predictions: pd.DataFrame, over: tuple[str, ...] = FOLDS, *, by_size: bool = False
    ) -> Floats:
        """The mean score over the parts that the columns `over` define, weighted alike or `by_size`."""
        labels, clean, answers = _columns(predictions, "label", "clean", "answer")
        right = is_right(labels, clean, answers)
        classes = [labels == NORMAL, labels == ABNORMAL]
        totals = self.totals(predictions, [*classes, *(right & each for each in classes)], over)
        with np.errstate(invalid="ignore"):
            scores = 50 * (totals[2:] / totals[:2]).sum(axis=0)
        return _mean(scores, totals[:2].sum(axis=0) if by_size else 1)

    @_over_seeds
    def aucs(self, predictions: pd.DataFrame) -> Floats:
        """The mean AUC over folds. A recording drawn twice counts twice, so one sort serves all resamples."""
        group = self.groups.get_indexer(self._groups_of(predictions))
        decision, abnormal = predictions["decision"].to_numpy(), predictions["label"].to_numpy() == ABNORMAL
        areas = []
        for rows in rows_by_part(predictions, FOLDS):
            rows = rows[np.argsort(decision[rows])]
            positive, negative = rows[abnormal[rows]], rows[~abnormal[rows]]
            below = np.zeros((len(negative) + 1, RESAMPLES), dtype=np.float32)
            np.cumsum(self.counts[group[negative]], axis=0, out=below[1:])
            first = np.searchsorted(decision[negative], decision[positive], "left")
            last = np.searchsorted(decision[negative], decision[positive], "right")
            drawn = self.counts[group[positive]]
            won = (drawn * (below[first] + below[last])).sum(axis=0, dtype=float)
            with np.errstate(invalid="ignore"):
                areas.append(50 * won / (drawn.sum(axis=0, dtype=float) * below[-1]))
        return _mean(np.array(areas), 1)

    @_over_seeds
    def weighted_accuracies(self, subjects: pd.DataFrame) -> Floats:
        """The mean over folds of the 2022 Challenge's score."""
        weight = subjects["label"].map(WEIGHTS)
        earned, possible = self.totals(subjects, [weight * (subjects["answer"] == subjects["label"]), weight])
        with np.errstate(invalid="ignore"):
            return _mean(100 * earned / possible, 1)


def _mean(values: Floats, weights: Floats | int) -> Floats:
    """Over the parts that have a value."""
    weights = np.where(np.isnan(values), 0, weights).astype(float)
    with np.errstate(invalid="ignore"):
        return np.nansum(values * weights, axis=0) / weights.sum(axis=0)


def interval(resampled: Floats) -> tuple[float, float]:
    """The central 95%."""
    if np.isnan(resampled).all():
        return np.nan, np.nan
    low, high = np.nanpercentile(resampled, [2.5, 97.5])
    return float(low), float(high)
