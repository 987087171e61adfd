"""Finding the label tables in a user's folder, and saying which flags would make one of its tables that."""

import os
import re
import shlex
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from pcgbench.corpora.choices import Choices
from pcgbench.errors import PcgError
from pcgbench.inputs.audio.discovery import AudioFile, folders_of, walk
from pcgbench.inputs.tables.answers import REFERENCE, REFERENCE_NAMES, reference_files
from pcgbench.inputs.tables.columns import Layout, NotThisTable, Table, read_tables
from pcgbench.inputs.tables.grids import Row, read_grids
from pcgbench.inputs.tables.record_names import NameIndex
from pcgbench.inputs.text import some

_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
_PEOPLE = ("subject", "patient", "participant")
_HEADINGS = {
    "population": ("population", "database", "dataset", "cohort"),
    "subject": [f"{who} {key}" for who in _PEOPLE for key in ("", "id", "no", "number")],
    "site": ("auscultation site", "auscultation location", "site", "location"),
}
_LAYOUT = replace(REFERENCE, headings={**REFERENCE.headings, **_HEADINGS})
_NOT_LABELS = re.compile(r"submission|predict|answer", re.IGNORECASE)
_MAX_CLASSES = 30

Finder = Callable[[str], list[AudioFile]]


class NoTable(PcgError):
    """`names_audio` says that a file lists the recordings, though not under the headings asked for."""

    def __init__(self, message: str, names_audio: bool = False) -> None:
        super().__init__(message)
        self.names_audio = names_audio


def audio_index(audio: Sequence[AudioFile]) -> NameIndex[AudioFile]:
    return NameIndex({"/".join((*folders_of(file.path), file.path.name)): file for file in audio})


def find_tables(folder: Path, audio: Sequence[AudioFile], choices: Choices, key: str = "file") -> list[Table]:
    """Those that `choices` names, or else all under `folder` that have the columns `key` and label."""
    named = {"file": choices.file_column, "label": choices.label_column}
    layout = replace(_LAYOUT, required=(key, "label")).with_patterns(named)
    paths = [folder / choices.table] if choices.table else list(_candidates(folder, audio))
    if choices.table and not paths[0].exists():
        paths = [path for path in walk(folder, []) if path.match(choices.table)] or paths
    tables, reasons = [], {}
    for path in paths:
        try:
            tables += read_tables(path, layout)
        except NotThisTable as error:
            reasons[path] = str(error)
        except PcgError as error:
            if choices.table:
                raise
            # A faulty table may be the intended one, so another is not taken in its place.
            if path.suffix.lower() != ".txt":
                raise PcgError(f"{error}\nIf another file has the labels, name it with --table.") from error
            reasons[path] = str(error)
    index = audio_index([] if tables else audio)
    finders = {path: partial(index.match, home=folders_of(path)) for path in reasons}
    if not tables and not layout.patterns:
        tables = [table for path, find in finders.items() for table in _headerless(path, find)]
    # The 2016 Challenge's labels without their quality, and a classifier's answers, are no subset.
    fullest = reference_files(table.path for table in tables)
    tables = [t for t in tables if t.path in fullest or t.path.name.lower() not in REFERENCE_NAMES]
    labelling = [t for t in tables if not _NOT_LABELS.search(t.source.removeprefix(str(t.path.parent)))]
    if tables:
        return labelling or tables
    hints = [hint for path, find in finders.items() for hint in _hints(path, find, layout)]
    advice = "Add a CSV or xlsx table with the columns file (or patient) and label, or make class folders."
    head = f"{folder}: no label table" + (" under the headings looked for." if hints else f". {advice}")
    raise NoTable("\n  ".join([head, *(hints or list(reasons.values()))[:9]]), bool(hints))


def file_advice(header: Row, rows: Sequence[Row], find: Finder, *, but: Sequence[int] = ()) -> str:
    """The flag for the columns that mostly name audio files; empty if there are none."""
    headings = []
    for at, heading in enumerate(header.cells):
        cells = [row.cell(at) for row in rows[:200] if row.cell(at)]
        if heading and at not in but and 2 * sum(bool(find(cell)) for cell in cells) > len(cells):
            headings.append(heading)
    if len(headings) > 1 and (prefix := os.path.commonprefix(headings)):  # noqa: RUF071
        headings = [f"{prefix}*"]
    return " or ".join(f"--file-column {shlex.quote(heading)}" for heading in headings)


def label_advice(header: Row, rows: Sequence[Row], *, but: int = -1) -> str:
    """The columns that have a few values each, as a label's does."""
    options = []
    for at, heading in enumerate(header.cells):
        counts = Counter(row.cell(at)[:30] for row in rows if row.cell(at))
        if heading and at != but and 2 <= len(counts) <= min(_MAX_CLASSES, max(2, counts.total() // 2)):
            options.append(f"{shlex.quote(heading)} ({some(sorted(counts), 3)})")
    return some(options, 12)


def _candidates(folder: Path, audio: Sequence[AudioFile]) -> Iterator[Path]:
    """Not hidden files, Excel's lock files, a classifier's answers, or notes and states of one recording."""
    companions = {file.path.with_suffix("") for file in audio}
    for path in walk(folder, []):
        suffix = path.suffix.lower()
        if (
            suffix in _SUFFIXES
            and not path.name.startswith((".", "~$"))
            and path.name.lower() != "answers.txt"
            and not (path.with_suffix("") in companions and suffix in (".tsv", ".txt"))
        ):
            yield path


def _headerless(path: Path, find: Finder) -> list[Table]:
    """Tables of names and unusual label words, known by their first row naming a recording."""
    layout = replace(_LAYOUT, is_data=lambda row: bool(row.cell(1) and find(row.cell(0))))
    try:
        return read_tables(path, layout)
    except PcgError:
        return []


def _hints(path: Path, find: Finder, layout: Layout) -> Iterator[str]:
    grids = []
    with suppress(PcgError):
        grids = [grid for grid in read_grids(path) if grid.rows]
    for grid in grids:
        header = max(grid.rows[:50], key=lambda row: len(row.cells))
        rows = [row for row in grid.rows if row.number > header.number]
        if not (flag := file_advice(header, rows, find)) or len(header.cells) < 2:
            continue
        if any(find(cell) for cell in header.cells):
            yield f"{grid.source} names the recordings, but has no header. Head its columns file and label."
            continue
        yield f"{grid.source} names the recordings. Its columns are: {some(header.cells, 20)}."
        if not layout.finds("file", header):
            yield f"  For the files, add {flag}."
        if not layout.finds("label", header):
            options = label_advice(header, rows)
            yield "  For the labels, add --label-column NAME" + (f", such as: {options}." if options else ".")
