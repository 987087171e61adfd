"""The Challenge's answers.txt and REFERENCE.csv, and tables like them."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from pcgbench.inputs.audio.discovery import AUDIO_SUFFIXES, name_key
from pcgbench.inputs.tables import labels
from pcgbench.inputs.tables.columns import Layout, NotThisTable, Table, parse_number, read_table
from pcgbench.inputs.tables.rivals import choose_answers, choose_truth, unclear
from pcgbench.inputs.text import looks_western, raise_problems

Value = TypeVar("Value")

_ANSWERS = Layout(
    {"file": labels.FILE_HEADINGS, "answer": labels.ANSWER_HEADINGS},
    required=("file", "answer"),
    positional=("file", "answer"),
    is_data=labels.starts_with_label,
)
REFERENCE = Layout(
    {"file": labels.FILE_HEADINGS, "label": labels.LABEL_HEADINGS, "quality": labels.QUALITY_HEADINGS},
    required=("file", "label"),
    positional=("file", "label", "quality"),
    is_data=labels.starts_with_label,
)
# The files with signal quality come first: they also leave out the withdrawn recordings.
REFERENCE_NAMES = ("reference_withsqi.csv", "reference-sqi.csv", "reference.csv")


def answer_table(path: Path, heading: str | None, warnings: list[str]) -> Table:
    """Its column `answer` is that of `heading`, or else the one that plainly holds the answers."""
    table = _read(path, _ANSWERS, heading)
    return table if heading or not table.header.cells else choose_answers(table, warnings)


def read_answers(table: Table) -> dict[str, int]:
    """The answer for each record: -1 normal, 0 unsure, 1 abnormal."""
    problems: list[str] = []
    return _by_record(table, labels.read_answer_column(table, problems), problems)


def is_binary(table: Table) -> bool:
    """Whether the answers are numbers with 0 and without -1, as a binary classifier writes them."""
    numbers = {parse_number(table.cell(row, "answer")) for row in table.rows}
    return 0 in numbers and numbers <= {0, 1}


def read_reference(
    path: Path, heading: str | None = None, warnings: list[str] | None = None
) -> dict[str, tuple[int, bool]]:
    """The label of each record, from the column `heading` if that is given, and whether it is clean."""
    table, warnings = _read(path, REFERENCE, heading), [] if warnings is None else warnings
    table = table if heading else choose_truth(table, warnings)
    problems: list[str] = []
    pairs = zip(
        labels.read_labels(table, problems, warnings), labels.read_clean(table, problems), strict=True
    )
    return _by_record(table, [(label, clean) if label else None for label, clean in pairs], problems)


def reference_files(files: Iterable[Path]) -> list[Path]:
    """The fullest reference table of each database among `files`, without the validation copies."""
    found = [path for path in files if path.name.lower() in REFERENCE_NAMES]
    found = sorted(found, key=lambda path: REFERENCE_NAMES.index(path.name.lower()))[::-1]
    databases = {path.parent.name: path for path in found if path.parent.name.startswith("training-")}
    return sorted((databases or {str(path.parent): path for path in found}).values())


def without_audio_suffix(name: str) -> str:
    """`name` without .wav and the like. Any other dot is part of the name."""
    stem, dot, suffix = name.rpartition(".")
    return stem if stem and (dot + suffix).lower() in AUDIO_SUFFIXES else name


def _read(path: Path, layout: Layout, heading: str | None) -> Table:
    """Unless `heading` names the second column, that may have an unknown heading, and is then not found."""
    column = layout.required[1]
    try:
        table = read_table(path, layout.with_patterns({column: heading}))
    except NotThisTable as error:
        if heading:
            raise
        try:
            return read_table(path, replace(layout, required=("file",)))
        except NotThisTable:
            raise error from None
    if len(table.matches(column)) > 1:
        raise unclear(table, column, table.matches(column))
    return table


def _by_record(table: Table, values: Sequence[Value | None], problems: list[str]) -> dict[str, Value]:
    """A record may recur only with the same value. Raises its own problems together with those given."""
    names = [table.cell(row, "file") for row in table.rows]
    # x.wav and x.flac are two recordings, which only their extensions tell apart.
    files = {name_key(name) for name in names if name != without_audio_suffix(name)}
    formats = Counter(map(without_audio_suffix, files))
    seen: dict[str, tuple[str, Value, int]] = {}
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
            _, first, number = seen.setdefault(name_key(record), (record, value, row.number))
            if first != value:
                problems.append(f"{table.where(row)}: {record!r} disagrees with row {number}. Keep one.")
    raise_problems(problems)
    return {record: value for record, value, _ in seen.values()}
