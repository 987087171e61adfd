"""Answers by subject, and the murmur score of the PhysioNet Challenge 2022 (Reyna 2023)."""

import numpy as np
import pandas as pd

from pcgbench.evaluation.parts import part_numbers, rows_by_part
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
    parts = rows_by_part(known, ["repeat", "fold", *subject])
    answer, decision, clean = (known[column].to_numpy() for column in ("answer", "decision", "clean"))
    first = known.iloc[[rows[0] for rows in parts]].reset_index(drop=True)
    return first.filter(["seed", "repeat", "fold", *subject, "population", "group"]).assign(
        label=first["subject_label"],
        clean=[clean[rows].any() for rows in parts],
        decision=[decision[rows].max() for rows in parts],
        answer=[subject_verdict(answer[rows], decision[rows])[0] for rows in parts],
    )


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
