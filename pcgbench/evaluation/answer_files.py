"""Scoring an answers.txt against a reference."""

from pathlib import Path

import numpy as np

from pcgbench.errors import PcgError
from pcgbench.evaluation.score import challenge_score
from pcgbench.inputs.answers import read_answers, read_reference
from pcgbench.inputs.discovery import name_key
from pcgbench.types import UNSURE


def score_files(answers_path: Path, reference_path: Path) -> tuple[dict[str, float], list[str]]:
    """Score, sensitivity and specificity in percent, and any warnings."""
    given, reference = read_answers(answers_path), read_reference(reference_path)
    by_key = {name_key(record): answer for record, answer in given.items()}
    if missing := [record for record in reference if name_key(record) not in by_key]:
        raise PcgError(
            f"{answers_path}: no answer for {_some(missing)} of {reference_path}. "
            "Answer every record (0 is unsure), or score against a reference without them."
        )
    labels, clean = (np.array([pair[column] for pair in reference.values()]) for column in (0, 1))
    if len(np.unique(labels)) < 2:
        raise PcgError(
            f"{reference_path}: the score needs both normal and abnormal records. Add the missing class."
        )
    answers = np.array([by_key[name_key(record)] for record in reference])
    known, warnings = set(map(name_key, reference)), []
    if extra := [record for record in given if name_key(record) not in known]:
        warnings.append(f"{answers_path}: not in the reference, so not scored: {_some(extra)}.")
    if clean.all() and (answers == UNSURE).any():
        warnings.append(f"{reference_path} marks no record as noisy, so every unsure answer counts as wrong.")
    return challenge_score(labels, clean, answers)._asdict(), warnings


def _some(records: list[str]) -> str:
    return ", ".join(records[:10]) + (f" and {len(records) - 10} more" if len(records) > 10 else "")
