"""Answers by subject, and the murmur score of the PhysioNet Challenge 2022 (Reyna 2023)."""

import numpy as np
import pandas as pd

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
    if _divides_subjects(known):
        return recordings.iloc[:0]
    keys = [key for key in ("repeat", "fold", "corpus", "subject") if key in known]
    grouped = known.groupby(keys, sort=False, observed=True)
    subjects = grouped.agg(
        population=("population", "first"),
        group=("group", "first"),
        label=("subject_label", "first"),
        clean=("clean", "any"),
        decision=("decision", "max"),
    )
    answers, decisions = known["answer"].to_numpy(), known["decision"].to_numpy(float)
    rows = grouped.indices
    verdicts = [subject_verdict(answers[rows[key]], decisions[rows[key]])[0] for key in subjects.index]
    return subjects.assign(answer=np.array(verdicts, dtype=np.int8)).reset_index()


def _divides_subjects(known: pd.DataFrame) -> bool:
    """Whether some recording is tested in a fold that lacks another of its subject and population."""
    subject = [key for key in ("corpus", "population", "subject") if key in known]
    in_fold = known.groupby([*subject, "repeat", "fold"], observed=True)["record"].transform("size")
    return bool((in_fold < known.groupby(subject, observed=True)["record"].transform("nunique")).any())


def weighted_accuracy(subjects: pd.DataFrame) -> float:
    """In percent, as a mean over folds. NaN unless some subject is Unknown, as it is then another measure."""
    if not (subjects["label"] == UNSURE).any():
        return np.nan
    weight = subjects["label"].map(WEIGHTS)
    parts = subjects.assign(weight=weight, earned=weight * (subjects["answer"] == subjects["label"]))
    sums = parts.groupby(["repeat", "fold"])[["earned", "weight"]].sum()
    return float(100 * (sums["earned"] / sums["weight"]).mean())
