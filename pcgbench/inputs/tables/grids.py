"""CSV, TSV and xlsx files as numbered rows of trimmed cells."""

import csv
import io
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from pcgbench.errors import PcgError
from pcgbench.inputs.tables.formulas import unguarded
from pcgbench.inputs.text import MAX_BYTES, decode, read_bytes

# Together they keep any table within 1 GB of memory.
MAX_ROWS, MAX_CELLS = 500_000, 5_000_000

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
        grids = [Grid(str(path), _without_margin(_filled(path, _text_rows(path, text))), guessed)]
    return [grid for grid in grids if grid.rows] or [Grid(str(path), [])]


def _text_rows(path: Path, text: str) -> Iterator[tuple[int, list[str]]]:
    # Before any splitting: too many lines with a word, or one line that is too long.
    too_wide = any("\n" not in text[at : at + MAX_CELLS] for at in range(0, len(text) - MAX_CELLS, MAX_CELLS))
    if too_wide or any(islice(re.finditer(r"\w.*", text), MAX_ROWS, None)):
        raise _too_large(path)
    if declared := re.match(r'"?sep=(.)"?[,;\t ]*(?=\n)', text, re.IGNORECASE):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = _delimiter(text)
    if delimiter == " ":
        text = text.replace("\t", " ")
    # A space after a closing quote would otherwise be a syntax error.
    text = re.sub(rf'"[ \xa0]+(?={re.escape(delimiter)}|$)', '"', text, flags=re.MULTILINE)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    line = 1
    try:
        for cells in reader:
            yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise PcgError(
            f"{path}, row {line}: a quotation mark is misplaced or never closed ({error}). Correct that row."
        ) from error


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
        # The warnings concern styles and extensions, which do not matter here.
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings(action="ignore"):
            if sum(member.file_size for member in archive.infolist()) > 4 * MAX_BYTES:
                raise ValueError("too large when unpacked")
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            return [
                Grid(f"{path}, sheet {sheet.title!r}" if sheets[1:] else str(path), _sheet_rows(path, sheet))
                for sheet in sheets
            ]
    except PcgError:
        raise
    except Exception as error:  # openpyxl has no exception of its own for a malformed workbook.
        raise PcgError(f"{path}: not a readable xlsx workbook ({error}). Save it as xlsx or CSV.") from error


def _sheet_rows(path: Path, sheet: Any) -> list[Row]:
    """A merged cell holds for each of its rows that has anything else."""
    from openpyxl.utils import range_boundaries

    # Some writers state too small a size, and openpyxl would stop there.
    sheet.reset_dimensions()
    values = enumerate(sheet.iter_rows(values_only=True), 1)
    rows = _filled(path, ((number, map(_cell_text, row[:_MAX_COLUMNS])) for number, row in values))
    numbers = [row.number for row in rows]
    # openpyxl gives the merged ranges only if it holds every cell of the workbook in memory.
    with sheet._get_source() as xml:
        ranges = re.findall(rb"<(?:\w+:)?mergeCell\s[^>]*?ref=.([A-Z]+\d+:[A-Z]+\d+)", xml.read())
    for column, top, _, bottom in (range_boundaries(each.decode()) for each in ranges):
        first, *others = rows[bisect_left(numbers, top) : bisect_right(numbers, bottom)] or [Row(0, [])]
        for row in others if first.number == top and first.cell(column - 1) else ():
            row.cells.extend([""] * (column - len(row.cells)))
            row.cells[column - 1] = first.cells[column - 1]
    return _without_margin(rows)


def _cell_text(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return "" if value is None else str(value)


def _filled(path: Path, rows: Iterable[tuple[int, Iterable[str]]]) -> list[Row]:
    """Trim the cells, and remove empty rows and the empty cells at the ends of rows."""
    kept, count = [], 0
    for number, raw in rows:
        cells = [cell and _trim(cell) for cell in raw]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            kept.append(Row(number, cells))
        if (count := count + len(cells)) > MAX_CELLS or len(kept) > MAX_ROWS:
            raise _too_large(path)
    return kept


def _too_large(path: Path) -> PcgError:
    return PcgError(
        f"{path}: has more than the {MAX_ROWS:,} rows or {MAX_CELLS:,} cells that a table may have. "
        "Check the path, or remove the rows and columns that are not needed."
    )


def _without_margin(rows: list[Row]) -> list[Row]:
    margin = min((next(index for index, cell in enumerate(row.cells) if cell) for row in rows), default=0)
    return [Row(row.number, row.cells[margin:]) for row in rows] if margin else rows


def _trim(cell: str) -> str:
    cell = cell.strip(_BLANKS)
    # Exports write ="007" to keep a spreadsheet from reading the text as a number.
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else unguarded(cell)
