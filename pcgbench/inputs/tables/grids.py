"""CSV, TSV and xlsx files as numbered rows of trimmed cells."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from pcgbench.errors import PcgError
from pcgbench.inputs.tables.formulas import unguarded
from pcgbench.inputs.text import MAX_BYTES, decode, read_bytes

_DELIMITERS = "\t;,|"
_SAMPLE_LINES = 200
_MAX_COLUMNS = 1000
_BLANKS = " \t\n\xa0\u2007\u202f\u3000\u200b\u200e\u200f\u2060"


class Row(NamedTuple):
    """`number` is the one that an editor or a spreadsheet shows."""

    number: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Grid:
    """The rows that are not empty. `source` names the file, and the sheet if there are several."""

    source: str
    rows: list[Row]
    encoding_guessed: bool = False


def read_grids(path: Path) -> list[Grid]:
    """One grid per visible sheet of a workbook, or the one of a text file. The content decides which."""
    data = read_bytes(path)
    if data.startswith(b"PK\x03\x04"):
        grids = _sheets(path, data)
    elif data.startswith(b"\xd0\xcf\x11\xe0"):
        raise PcgError(f"{path}: an old or encrypted Excel file. Save it as xlsx or CSV, without a password.")
    else:
        text, guessed = decode(path, data)
        grids = [Grid(str(path), _text_rows(path, text), guessed)]
    return [grid for grid in grids if grid.rows] or [Grid(str(path), [])]


def _text_rows(path: Path, text: str) -> list[Row]:
    if declared := re.match(r'"?sep=(.)"?[,;\t ]*(?=\n)', text, re.IGNORECASE):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = _delimiter(text)
    if delimiter == " ":
        text = text.replace("\t", " ")
    # A space after a closing quote would otherwise be a syntax error.
    text = re.sub(rf'"[ \xa0]+(?={re.escape(delimiter)}|$)', '"', text, flags=re.MULTILINE)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    rows, line = [], 1
    try:
        for cells in reader:
            rows.append((line, cells))
            line = reader.line_num + 1
    except csv.Error as error:
        raise PcgError(
            f"{path}, row {line}: a quotation mark is misplaced or never closed ({error}). Correct that row."
        ) from error
    return _tidy(rows)


def _delimiter(text: str) -> str:
    """The separator found on most lines. Commas come late: they also stand in names and decimals."""
    lines = [line for line in re.sub(r'"[^"]*"', "x", text[:100_000]).split("\n") if line.strip()]
    lines = [line.strip() for line in lines[:_SAMPLE_LINES]]
    counts = {mark: sum(mark in line for line in lines) for mark in _DELIMITERS}
    # A tab beside another separator is only padding.
    counts["\t"] = sum(bool(re.search(r"[^,;|\s] *\t\s*[^,;|\s]", line)) for line in lines)
    best = max(_DELIMITERS, key=counts.__getitem__)
    spaced = sum(len(line.split()) > 1 for line in lines)
    return " " if counts[best] < min(2, spaced / 2) else best


def _sheets(path: Path, data: bytes) -> list[Grid]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > 4 * MAX_BYTES:
                raise ValueError("too large when unpacked")
        # The warnings concern styles and extensions, which do not matter here.
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            return [
                Grid(f"{path}, sheet {sheet.title!r}" if len(sheets) > 1 else str(path), _sheet_rows(sheet))
                for sheet in sheets
            ]
    except Exception as error:  # openpyxl has no exception of its own for a malformed workbook.
        raise PcgError(f"{path}: not a readable xlsx workbook ({error}). Save it as xlsx or CSV.") from error


def _sheet_rows(sheet: Any) -> list[Row]:
    # Some writers state too small a size, and openpyxl would stop there.
    sheet.reset_dimensions()
    values = enumerate(sheet.iter_rows(values_only=True), 1)
    return _tidy((number, map(_cell_text, row[:_MAX_COLUMNS])) for number, row in values)


def _cell_text(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return "" if value is None else str(value)


def _tidy(rows: Iterable[tuple[int, Iterable[str]]]) -> list[Row]:
    """Trim the cells, and remove empty rows, empty cells at the ends of rows and an empty left margin."""
    kept = []
    for number, raw in rows:
        cells = [_trim(cell) for cell in raw]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            kept.append(Row(number, cells))
    margin = min((next(index for index, cell in enumerate(row.cells) if cell) for row in kept), default=0)
    return [Row(row.number, row.cells[margin:]) for row in kept]


def _trim(cell: str) -> str:
    cell = cell.strip(_BLANKS)
    # Exports write ="007" to keep a spreadsheet from reading the text as a number.
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else unguarded(cell)
