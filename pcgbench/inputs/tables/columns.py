"""Tables with named columns, found in whatever surrounds them in a saved file."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from functools import lru_cache
from pathlib import Path

from pcgbench.errors import PcgError
from pcgbench.inputs.tables.grids import Grid, Row, read_grids
from pcgbench.inputs.text import raise_problems

_MAX_TITLE_ROWS = 50


class NotThisTable(PcgError):
    """The file is readable, but it lacks the columns that were asked for."""


@dataclass(frozen=True)
class Layout:
    """The columns of a kind of table.

    `headings` gives each column's accepted headings, the preferred first. `required` columns must be
    present. A file without a header has the `positional` columns, from the first row that `is_data`.
    A column in `patterns` is instead every heading that is that text, or fits its wildcards.
    """

    headings: Mapping[str, Sequence[str]]
    required: Sequence[str]
    positional: Sequence[str] = ()
    is_data: Callable[[Row], bool] = lambda row: False
    patterns: Mapping[str, str] = field(default_factory=dict)

    def with_patterns(self, patterns: Mapping[str, str | None]) -> "Layout":
        """The columns that are given a pattern become required."""
        given = {column: pattern for column, pattern in patterns.items() if pattern}
        return replace(self, patterns=given, required=tuple(dict.fromkeys([*self.required, *given])))

    def finds(self, column: str, header: Row) -> list[int]:
        """The positions in `header` that the column's pattern fits, or without one, of its best heading."""
        cells, pattern = dict(enumerate(header.cells)), self.patterns.get(column)
        if pattern:
            wanted, plain = _plain(pattern), {at: _plain(cell) for at, cell in cells.items() if cell}
            exact = [at for at, cell in plain.items() if cell == wanted]
            if fitting := exact or [at for at, cell in plain.items() if fnmatchcase(cell, wanted)]:
                return fitting
        keys = [heading_key(cell) for cell in cells.values()]
        accepted = map(heading_key, [pattern] if pattern else self.headings[column])
        best = next((key for key in accepted if key and key in keys), None)
        return [at for at, key in enumerate(keys) if key == best]


@dataclass(frozen=True)
class Table:
    """`columns` gives the position of each column found, counted in `header`, which may be empty."""

    path: Path
    source: str
    columns: dict[str, int]
    rows: list[Row]
    header: Row
    encoding_guessed: bool
    further: dict[str, list[int]] = field(default_factory=dict)

    def matches(self, column: str) -> list[int]:
        """Every position of a column, of which a pattern may have found several."""
        return [self.columns[column], *self.further.get(column, [])] if column in self.columns else []

    def cell(self, row: Row, column: str) -> str:
        """Empty if the row or the table lacks the column."""
        return row.cell(self.columns[column]) if column in self.columns else ""

    def unused_headings(self) -> list[str]:
        used = {at for column in self.columns for at in self.matches(column)}
        return [cell for at, cell in enumerate(self.header.cells) if cell and at not in used]

    def where(self, row: Row) -> str:
        return f"{self.source}, row {row.number}"


def read_table(path: Path, layout: Layout) -> Table:
    """The one table in `path` that has the columns of `layout`."""
    if len(tables := read_tables(path, layout)) > 1:
        sources = "; ".join(table.source for table in tables)
        raise PcgError(f"Several sheets could be the table: {sources}. Hide or remove all but one.")
    return tables[0]


def read_tables(path: Path, layout: Layout) -> list[Table]:
    """The table in `path`, or each sheet that has the columns of `layout` and some rows."""
    grids = read_grids(path)
    needed = ", ".join(layout.patterns.get(column, column) for column in layout.required)
    tables = [table for grid in grids if (table := _find(path, grid, layout))]
    if not tables and not grids[0].rows:
        raise NotThisTable(f"{path}: the table is empty. It needs the columns {needed}.")
    if not tables:
        first = grids[0].rows[0]
        raise NotThisTable(
            f"{path}: no header with the columns {needed} "
            f"(row {first.number} is {' | '.join(first.cells)[:80]!r}). Add a header, or correct that row."
        )
    if not any(table.rows for table in tables):
        raise PcgError(f"{tables[0].source}: has a header but no rows. Add a row for each recording.")
    return [table for table in tables if table.rows]


def parse_number(cell: str) -> float | None:
    """A plain number, with a decimal point or comma and any dash for minus; None for anything else."""
    text = unicodedata.normalize("NFKC", cell).removeprefix("'").replace(",", ".")
    text = re.sub(r"^[\u2010-\u2015\u2212]", "-", text)
    return float(text) if re.fullmatch(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?", text) else None


@lru_cache(maxsize=4096)
def heading_key(heading: str) -> str:
    """Without case, punctuation or a remark in brackets: "File name (wav)" is "filename"."""
    return re.sub(r"[\W_]+", "", re.sub(r"[(\[].*", "", heading, flags=re.DOTALL).casefold())


def _plain(heading: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", heading).casefold().split())


def _find(path: Path, grid: Grid, layout: Layout) -> Table | None:
    top = grid.rows[:_MAX_TITLE_ROWS]
    for index, header in enumerate(top):
        if found := _columns(grid, header, layout):
            columns = {column: positions[0] for column, positions in found.items()}
            # A title may stand above the header, but records may not.
            if stray := next((row for row in top[:index] if _is_record(row, columns, layout)), None):
                raise PcgError(
                    f"{grid.source}, row {stray.number}: looks like data, but the header is in row "
                    f"{header.number}. Move the header to the top, or delete that row."
                )
            keys = [heading_key(cell) for cell in header.cells]
            rows = [row for row in grid.rows[index + 1 :] if not _repeats(row, keys)]
            _check_width(grid, rows, len(header.cells), f"the header in row {header.number}")
            further = {column: positions[1:] for column, positions in found.items()}
            return Table(
                path, grid.source, columns, _without_comments(rows), header, grid.encoding_guessed, further
            )
    return None if layout.patterns else _headerless(path, grid, layout)


def _columns(grid: Grid, header: Row, layout: Layout) -> dict[str, list[int]] | None:
    found = {column: layout.finds(column, header) for column in layout.required}
    if not all(found.values()) or len(header.cells) < 2:
        return None
    taken = {at for column in layout.patterns for at in found[column]}
    found |= {column: layout.finds(column, header) for column in layout.headings if column not in found}
    for column, positions in found.items():
        if column in layout.patterns:
            continue
        if column not in layout.required:
            positions[:] = [at for at in positions if at not in taken]
        if len(positions) > 1:
            raise PcgError(
                f"{grid.source}, row {header.number}: several columns could be {column!r}. "
                "Rename or remove all but one."
            )
    return {column: positions for column, positions in found.items() if positions}


def _is_record(row: Row, columns: dict[str, int], layout: Layout) -> bool:
    cells = [row.cell(columns[column]) for column in layout.required]
    return all(cells) and layout.is_data(Row(row.number, [*cells, row.cell(1)]))


def _headerless(path: Path, grid: Grid, layout: Layout) -> Table | None:
    rows = _without_comments(grid.rows)
    start = next((index for index, row in enumerate(rows[:_MAX_TITLE_ROWS]) if layout.is_data(row)), None)
    if start is None:
        return None
    # A faulty first record must be reported as such, not passed over as a title.
    start = next((index for index, row in enumerate(rows[:start]) if _is_name(row.cells[0])), start)
    # A title fills one cell. Anything wider is a header with unknown headings.
    if any(sum(map(bool, row.cells)) > 1 for row in rows[:start]):
        return None
    rows = rows[start:]
    _check_width(
        grid, rows, len(layout.positional), f"a table without a header ({', '.join(layout.positional)})"
    )
    width = max(len(row.cells) for row in rows)
    columns = {column: index for index, column in enumerate(layout.positional[:width])}
    return Table(path, grid.source, columns, rows, Row(0, []), grid.encoding_guessed)


def _is_name(cell: str) -> bool:
    return " " not in cell and bool(re.search(r"[\d.]", cell))


def _repeats(row: Row, keys: list[str]) -> bool:
    """Whether `row` is the header again, as where two tables were joined."""
    return heading_key(row.cells[0]) == keys[0] and [heading_key(cell) for cell in row.cells] == keys


def _without_comments(rows: list[Row]) -> list[Row]:
    return [row for row in rows if not row.cells[0].startswith("# ")]


def _check_width(grid: Grid, rows: list[Row], width: int, limit: str) -> None:
    raise_problems(
        [
            f"{grid.source}, row {row.number}: has {len(row.cells)} cells, more than {limit}. "
            "Give every column a heading, and put quotes around cells that hold the separator."
            for row in _without_comments(rows)
            if len(row.cells) > width
        ]
    )
