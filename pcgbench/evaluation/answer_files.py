"""Scoring an answers.txt against a reference."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from pcgbench.errors import PcgError
from pcgbench.inputs.audio.discovery import folders_of, walk
from pcgbench.inputs.tables.answers import (
    answer_table,
    is_binary,
    read_answers,
    read_reference,
    reference_files,
)
from pcgbench.inputs.tables.labels import LABEL_HEADINGS
from pcgbench.inputs.tables.record_names import NameIndex
from pcgbench.inputs.text import some
from pcgbench.score import challenge_score
from pcgbench.types import NORMAL, UNSURE, is_scored


@dataclass(frozen=True)
class _Record:
    """`home` holds the folders of the table that names it."""

    name: str
    home: tuple[str, ...]
    label: int
    clean: bool


def score_files(
    answers_path: Path,
    reference_path: Path,
    answer_column: str | None = None,
    label_column: str | None = None,
) -> tuple[dict[str, float], list[str]]:
    """Score, sensitivity and specificity in percent, and any warnings."""
    warnings: list[str] = []
    table = answer_table(answers_path, answer_column, warnings)
    given, records = read_answers(table), _records(reference_path, label_column, warnings)
    names = _answer_names(given, records, answers_path, reference_path)
    answers = np.array([given[name] for name in names])
    labels, clean = np.array([each.label for each in records]), np.array([each.clean for each in records])
    if len(np.unique(labels)) < 2:
        raise PcgError(
            f"{reference_path}: the score needs both normal and abnormal records. Add the missing class."
        )
    scored = set(names)
    if extra := [name for name in given if name not in scored]:
        warnings.append(f"{answers_path}: not in the reference, so not scored: {some(extra, 10)}.")
    heading = table.header.cell(table.columns["answer"])
    # As in a table of the truth and probabilities. The CSV of `predict`, which gives reasons, is none.
    doubtful = (
        heading.lower() in LABEL_HEADINGS and table.header.cells[2:] and "reason" not in table.header.cells
    )
    if doubtful and not answer_column and ((answers > 0) == (labels > 0)).all():
        warnings.append(f"{answers_path}: {heading!r} is right in every row. Check that it is not the truth.")
    if is_binary(table):
        meant = challenge_score(labels, clean, np.where(answers == UNSURE, NORMAL, answers)).score
        warnings.append(
            f"{answers_path}: 0 was read as unsure, and no answer is -1 (normal). If 0 means normal there, "
            f"write -1 or normal instead; the score is then {meant:.1f}."
        )
    elif clean.all() and (answers == UNSURE).any():
        warnings.append(
            f"{reference_path} marks no record as noisy, so every unsure answer (0) counts as wrong."
        )
    return challenge_score(labels, clean, answers)._asdict(), warnings


def _records(path: Path, column: str | None, warnings: list[str]) -> list[_Record]:
    """From reference tables, or without any, the labels as `pcgbench init --corpus` would read them."""
    if tables := reference_files(walk(path, [])) if path.is_dir() else [path]:
        read = {table: read_reference(table, column, warnings) for table in tables}
        return [_Record(name, folders_of(t), *value) for t in tables for name, value in read[t].items()]
    from pcgbench.corpora.choices import Choices
    from pcgbench.corpora.readers import list_path

    try:
        entries = list_path(path, choices=Choices(label_column=column)).entries
    except PcgError as error:
        raise PcgError(f"{error}\nOr give as the reference a table of file and label.") from error
    home = folders_of(path / "table")
    return [_Record(each.record, home, each.label, each.clean) for each in entries if is_scored(each.label)]


def _answer_names(
    given: Mapping[str, int], records: Sequence[_Record], answers_path: Path, reference_path: Path
) -> list[str]:
    """The name under which each record was answered."""
    index = NameIndex({name: name for name in given})
    matches = [index.match(record.name, record.home) for record in records]
    if missing := [record.name for record, names in zip(records, matches, strict=True) if not names]:
        raise PcgError(
            f"{answers_path}: no answer for {some(missing, 10)} of {reference_path}. "
            "Answer every record (0 is unsure), or score against a reference without them."
        )
    claims = defaultdict(list)
    for record, names in zip(records, matches, strict=True):
        if len({given[name] for name in names}) > 1:
            raise PcgError(
                f"{answers_path}: {some(names)} differ, and each could be {record.name!r}. "
                "Add the folder to that name in the reference, or keep one of the answers."
            )
        claims[names[0]].append("/".join((*record.home[-1:], record.name)))
    for name, claimed in claims.items():
        if len(claimed) > 1:
            raise PcgError(
                f"{answers_path}: {name!r} could be the answer for {some(claimed)}. "
                "Answer each under its folder's name, or give a reference with one of them."
            )
    return [names[0] for names in matches]
