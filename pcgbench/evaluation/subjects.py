"""Answers by subject, and the murmur score of the PhysioNet Challenge 2022 (Reyna 2023)."""

from functools import cache

import numpy as np
import pandas as pd

from pcgbench.evaluation.parts import part_numbers
from pcgbench.learning.subjects import subject_verdict
from pcgbench.types import ABNORMAL, NORMAL, UNSURE

# Of a murmur that is Present, Unknown and Absent.
WEIGHTS = {ABNORMAL: 5, UNSURE: 3, NORMAL: 1}


def by_subject(recordings: pd.DataFrame) -> pd.DataFrame:
    """A line per labelled subject and fold, from all its `recordings` there, scored or not.

    `label` is the subject's, `decision` the highest, and `clean` holds if any recording is. There is no line
    where the folds are seen to divide subjects, as a verdict would then lack some recordings.
    """
    if "subject" not in recordings:  # A run of release 0.1.
        return recordings.iloc[:0]
    known = recordings[(recordings["subject"] != "") & recordings["subject_label"].isin(list(WEIGHTS))]
    subject = [key for key in ("corpus", "subject") if key in known]
    if known.empty or _divides(known, [*subject, "population"]):
        return recordings.iloc[:0]
    part = part_numbers(known, ["repeat", "fold", *subject])
    order, starts = np.argsort(part, kind="stable"), np.r_[0, np.bincount(part).cumsum()[:-1]]
    answer, decision, clean = (known[column].to_numpy()[order] for column in ("answer", "decision", "clean"))
    first = known.iloc[order[starts]].reset_index(drop=True)
    return first.filter(["seed", "repeat", "fold", *subject, "population", "group"]).assign(
        label=first["subject_label"],
        clean=np.logical_or.reduceat(clean, starts),
        decision=np.maximum.reduceat(decision, starts),
        answer=[_verdict(*answers.tolist()) for answers in np.split(answer, starts[1:])],
    )


@cache
def _verdict(*answers: int) -> int:
    """Thousands of subjects share a few patterns of answers."""
    return subject_verdict(np.array(answers), np.zeros(len(answers)))[0]


def _divides(known: pd.DataFrame, columns: list[str]) -> bool:
    """Whether some fold lacks a recording of a subject that it tests. `columns` tell subjects apart."""
    subject, tested = part_numbers(known, columns), part_numbers(known, [*columns, "repeat", "fold"])
    recordings = np.bincount(subject[~known.duplicated([*columns, "record"])])
    return bool((np.bincount(tested)[tested] < recordings[subject]).any())


def weighted_accuracy(subjects: pd.DataFrame) -> float:
    """In percent, as a mean over folds. NaN unless some subject is Unknown, as it is then another measure."""
    if not (subjects["label"] == UNSURE).any():
        return np.nan
    weight = subjects["label"].map(WEIGHTS)
    parts = subjects.assign(weight=weight, earned=weight * (subjects["answer"] == subjects["label"]))
    sums = parts.groupby(["repeat", "fold"])[["earned", "weight"]].sum()
    return float(100 * (sums["earned"] / sums["weight"]).mean())
