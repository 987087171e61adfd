"""The Challenge's answers.txt and REFERENCE.csv."""

from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TypeVar

from pcgbench.inputs.audio.discovery import AUDIO_SUFFIXES, name_key, walk
from pcgbench.inputs.tables import labels
from pcgbench.inputs.tables.columns import Layout, Table, parse_number, read_table
from pcgbench.inputs.text import looks_western, raise_problems

Value = TypeVar("Value")

_ANSWERS = Layout(
    {"file": labels.FILE_HEADINGS, "answer": ("answer", "answers", "prediction", "label", "class")},
    required=("file", "answer"),
    positional=("file", "answer"),
    is_data=labels.starts_with_label,
)
_REFERENCE = Layout(
    {"file": labels.FILE_HEADINGS, "label": labels.LABEL_HEADINGS, "quality": labels.QUALITY_HEADINGS},
    required=("file", "label"),
    positional=("file", "label", "quality"),
    is_data=labels.starts_with_label,
)
# The files with signal quality come first: they also leave out the withdrawn recordings.
_REFERENCE_NAMES = ("reference_withsqi.csv", "reference-sqi.csv", "reference.csv")


def read_answers(path: Path) -> dict[str, int]:
    """The answer for each record: -1 normal, 0 unsure, 1 abnormal."""
    table = read_table(path, _ANSWERS)
    problems: list[str] = []
    answers: dict[str, tuple[str, int, str]] = {}
    _collect(table, labels.read_answer_column(table, problems), answers, problems)
    raise_problems(problems)
    return {record: answer for record, answer, _ in answers.values()}


def read_reference(path: Path, *, zero_is_normal: bool = False) -> dict[str, tuple[int, bool]]:
    """The label of each record and whether it is clean, from a table or from those under a folder."""
    problems: list[str] = []
    reference: dict[str, tuple[str, tuple[int, bool], str]] = {}
    for file in reference_files(walk(path, [])) if path.is_dir() else [path]:
        table = read_table(file, _REFERENCE)
        read = labels.read_labels(table, problems, zero_is_normal=zero_is_normal)
        pairs = zip(read, labels.read_clean(table, problems), strict=True)
        _collect(table, [(label, clean) if label else None for label, clean in pairs], reference, problems)
    raise_problems(problems)
    return {record: value for record, value, _ in reference.values()}


def labels_zero_and_one(path: Path) -> bool:
    """Whether the reference table in `path` calls normal 0."""
    return labels.is_zero_one(read_table(path, _REFERENCE))


def answers_zero_for_normal(path: Path) -> bool:
    """Whether the answers in `path` are numbers with 0 and without -1, as a binary classifier writes them."""
    table = read_table(path, _ANSWERS)
    numbers = {parse_number(table.cell(row, "answer")) for row in table.rows}
    return 0 in numbers and numbers <= {0, 1}


def reference_files(files: Iterable[Path]) -> list[Path]:
    """The fullest reference table of each database among `files`, without the validation copies."""
    found = sorted((path for path in files if path.name.lower() in _REFERENCE_NAMES), key=_rank)[::-1]
    databases = {path.parent.name: path for path in found if path.parent.name.startswith("training-")}
    return sorted((databases or {path.parent: path for path in found}).values())


def without_audio_suffix(name: str) -> str:
    """`name` without .wav and the like. Any other dot is part of the name."""
    stem, dot, suffix = name.rpartition(".")
    return stem if stem and (dot + suffix).lower() in AUDIO_SUFFIXES else name


def _rank(path: Path) -> int:
    return _REFERENCE_NAMES.index(path.name.lower())


def _collect(
    table: Table, values: Sequence[Value | None], seen: dict[str, tuple[str, Value, str]], problems: list[str]
) -> None:
    """Add each row to `seen` as (record, value, place). A record may recur only with the same value."""
    names = [table.cell(row, "file") for row in table.rows]
    # x.wav and x.flac are two recordings, which only their extensions tell apart.
    files = {name_key(name) for name in names if name != without_audio_suffix(name)}
    formats = Counter(map(without_audio_suffix, files))
    for row, name, value in zip(table.rows, names, values, strict=True):
        record = name if formats[name_key(without_audio_suffix(name))] > 1 else without_audio_suffix(name)
        if not record:
            problems.append(f"{table.where(row)}: the record name is missing. Fill it in or delete the row.")
        elif record.casefold().rstrip(":") in ("total", "sum", "grand total"):
            problems.append(f"{table.where(row)}: {record!r} is a sum, not a record. Delete the row.")
        elif table.encoding_guessed and not looks_western(record):
            problems.append(
                f"{table.where(row)}: the name {record!a} is in an unknown code page. Save the file as UTF-8."
            )
        elif value is not None:
            _, first, place = seen.setdefault(name_key(record), (record, value, table.where(row)))
            if first != value:
                problems.append(f"{table.where(row)}: {record!r} disagrees with {place}. Keep one of them.")
