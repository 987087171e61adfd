"""A user's own corpus: a folder of recordings and a table of labels."""

from collections import Counter
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from pcgbench.corpora.listing import Entry, Listing
from pcgbench.corpora.loading import counted, load_recording
from pcgbench.corpora.matching import AudioIndex
from pcgbench.errors import PcgError
from pcgbench.inputs import labels
from pcgbench.inputs.discovery import AudioFile, find_audio, name_key, walk
from pcgbench.inputs.grids import Row
from pcgbench.inputs.tables import Layout, NotThisTable, Table, raise_problems, read_table

SOLE_POPULATION = "all"

_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
_LAYOUT = Layout(
    {
        "file": labels.FILE_HEADINGS,
        "label": labels.LABEL_HEADINGS,
        "population": ("population", "database", "dataset", "cohort"),
        "subject": ("subject", "subject id", "patient", "patient id", "participant", "participant id"),
        "quality": labels.QUALITY_HEADINGS,
    },
    required=("file", "label"),
    positional=("file", "label", "quality"),
    is_data=labels.starts_with_label,
)
_NOT_GIVEN = ("", "-", "?", "na", "n/a", "#n/a", "nan", "null", "none", "unknown")


@dataclass(frozen=True)
class _Labelled:
    """What a row says about its recording."""

    label: int
    clean: bool
    population: str
    subject: str


def list_folder(folder: Path, *, table: str | None = None) -> Listing:
    """The recordings under `folder` that its label table names. `table` is relative to `folder`."""
    if not folder.is_dir():
        raise PcgError(f"{folder}: no such folder. Give the folder with the recordings and their table.")
    found = find_audio([folder])
    raise_problems(found.problems)
    path, rows = _named_table(folder / table) if table else _only_table(folder, found.files)
    labelled = _join(rows, AudioIndex(found.files, path.parent))

    entries = []
    for file in sorted(labelled, key=lambda file: file.unique_name):
        row, record = labelled[file], _printable(file.unique_name)
        # Not prefixed by population: a subject recorded with two stethoscopes is still one subject.
        group = f"subject-{row.subject}" if row.subject else f"record-{record}"
        load = partial(load_recording, file.path, _states_beside(file.path, path))
        entries.append(Entry(record, row.population, row.label, row.clean, group, load))
    unlabelled = [_printable(file.unique_name) for file in found.files if file not in labelled]
    alone = [entry.record for entry in entries if entry.group.startswith("record-")]
    notes = counted("Left out: audio without a row in the table", unlabelled)
    if labels.is_zero_one(rows):
        notes.append("The labels are 0 and 1: 0 was read as normal and 1 as abnormal.")
    if rows.encoding_guessed:
        notes.append("The table is not Unicode. Populations and subjects were read as Windows-1252.")
    if found.skipped:
        notes.append(f"Left out: {len(found.skipped)} macOS ._ files, which hold no audio.")
    if "subject" in rows.columns:
        notes += counted("Without a subject, so each taken for a different person", alone)
    else:
        notes.append("The table has no subject column, so each recording is taken for a different person.")
    notes += counted(
        "Columns that were not used", [_printable(heading) for heading in rows.unused_headings()]
    )
    return Listing(_printable(folder.resolve().name), entries, notes)


def _named_table(path: Path) -> tuple[Path, Table]:
    return path, read_table(path, _LAYOUT)


def _only_table(folder: Path, audio: list[AudioFile]) -> tuple[Path, Table]:
    companions = {file.path.with_suffix("") for file in audio}
    tables, reasons = [], []
    for path in walk(folder, []):
        # Not hidden files, Excel's lock files, a classifier's answers, or notes and states of one recording.
        if (
            path.suffix.lower() not in _TABLE_SUFFIXES
            or path.name.startswith((".", "~$"))
            or path.name.lower() == "answers.txt"
            or (path.with_suffix("") in companions and path.suffix.lower() in (".tsv", ".txt"))
        ):
            continue
        try:
            tables.append(_named_table(path))
        except PcgError as error:
            # A faulty table may be the intended one, so another is not taken in its place.
            if not isinstance(error, NotThisTable) and path.suffix.lower() != ".txt":
                raise PcgError(
                    f"{error}\nIf another file has the labels, name it in corpus.table."
                ) from error
            reasons.append(str(error))
    if len(tables) > 1:
        names = ", ".join(path.relative_to(folder).as_posix() for path, _ in tables)
        raise PcgError(f"{folder}: several label tables ({names}). Name one in corpus.table, or merge them.")
    if not tables:
        advice = f"{folder}: no label table. Add a CSV, TSV or xlsx file with the columns file and label."
        raise PcgError("\n  ".join([advice, *reasons[:5]]))
    return tables[0]


def _join(table: Table, index: AudioIndex) -> dict[AudioFile, _Labelled]:
    problems: list[str] = []
    columns = (
        labels.read_labels(table, problems, zero_is_normal=labels.is_zero_one(table)),
        labels.read_clean(table, problems),
        _populations(table, problems),
    )
    labelled: dict[AudioFile, _Labelled] = {}
    first_rows: dict[AudioFile, int] = {}
    for row, label, clean, population in zip(table.rows, *columns, strict=True):
        file = _audio_of(table, row, index, problems)
        if file is None or label is None:
            continue
        subject = _name(table.cell(row, "subject"))
        said = _Labelled(label, clean, population, "" if subject in _NOT_GIVEN else subject)
        first = first_rows.setdefault(file, row.number)
        if labelled.setdefault(file, said) != said:
            problems.append(f"{table.where(row)}: disagrees with row {first} on {file.path.name}. Keep one.")
    raise_problems(problems)
    return labelled


def _audio_of(table: Table, row: Row, index: AudioIndex, problems: list[str]) -> AudioFile | None:
    name = table.cell(row, "file")
    files = index.match(name, encoding_guessed=table.encoding_guessed)
    if len(files) == 1:
        return files[0]
    if files:
        options = " or ".join(str(file.path) for file in files[:3])
        fault = f"{name!r} could be {options}. Add its folder (./ for the table's own) or its extension."
    elif not name:
        fault = "the file name is missing. Fill it in or delete the row."
    else:
        fault = f"no audio file for {name[:200]!r}. Add the file, correct the name or delete the row."
        if name.isdecimal():
            fault += " A spreadsheet may have removed leading zeros."
    problems.append(f"{table.where(row)}: {fault}")
    return None


def _populations(table: Table, problems: list[str]) -> list[str]:
    """Spellings that differ only in case or spacing are one population, under the commonest of them."""
    cells = [" ".join(_printable(table.cell(row, "population")).split()) for row in table.rows]
    if not any(cells):
        return [SOLE_POPULATION] * len(cells)
    problems += [
        f"{table.where(row)}: the population is missing. Fill it in for every row, or for none."
        for row, cell in zip(table.rows, cells, strict=True)
        if not cell
    ]
    counts = Counter(cells)
    spellings = {_name(cell): cell for cell in sorted(counts, key=lambda cell: (counts[cell], cell))}
    return [spellings[_name(cell)] for cell in cells]


def _name(cell: str) -> str:
    return name_key(" ".join(_printable(cell).split()))


def _states_beside(audio: Path, table: Path) -> Path | None:
    options = (audio.with_suffix(suffix) for suffix in (".tsv", ".TSV"))
    return next((path for path in options if path.is_file() and not path.samefile(table)), None)


def _printable(name: str) -> str:
    """`name` with escapes for bytes that are not valid text, which Parquet and JSON would refuse."""
    return name.encode("utf-8", "surrogateescape").decode("utf-8", "backslashreplace")
