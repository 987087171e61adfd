"""The protocol `table`: folds from a user's own file, so that a result can stand beside a published one."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from pcgbench.errors import PcgError
from pcgbench.evaluation.folds import Fold
from pcgbench.inputs.tables.grids import Row, read_grids
from pcgbench.inputs.tables.record_names import NameIndex
from pcgbench.inputs.text import some
from pcgbench.learning.splitter import Splitter

_ROLES = {"train": "train", "training": "train", "test": "test", "testing": "test", "": ""}
_ROLES |= dict.fromkeys(("validation", "val", "valid", "dev"), "validation")
_SHAPE = "Give a column of records or subjects, then train, validation, test or a fold's number in each."


def table_folds(
    records: pd.DataFrame, seed: int, *, path: str, inner: int = 3, drop_shared: bool = False
) -> Iterator[Fold]:
    """Each further column is a repeat. With `drop_shared`, a person who is tested does not also train."""
    cells = _cells(Path(path).expanduser(), records)
    for repeat, column in enumerate(cells.T):
        s = Splitter(records, np.random.default_rng([seed, repeat]))
        numbers = sorted({cell for cell in column if cell.isdecimal()}, key=int)
        for name in numbers or ["test"]:
            test, rest = s.rows[column == name], s.rows[~np.isin(column, [name, "test", ""])]
            shared, notes = np.isin(s.group[rest], s.group[test]), []
            where = f"repeat {repeat + 1} of {Path(path).name}"
            if count := len(set(s.group[rest[shared]])):
                fate = "so they do not train" if drop_shared else "which can flatter a score"
                notes.append(f"{where}: people on two sides: {count}, {fate}")
            if left_out := (column == "").sum():
                notes.append(f"{where}: recordings that have no part: {left_out}")
            train = rest[~shared] if drop_shared else rest
            held = column[train] == "validation"
            splits = (
                [(train[~held], train[held])] if held.any() or not len(train) else s.grouped(train, inner)
            )
            yield Fold(repeat, name if numbers else "1", train, test, s.usable(splits), notes=tuple(notes))


def _cells(path: Path, records: pd.DataFrame) -> np.ndarray:
    """The part of each recording in each repeat; empty where it has none."""
    rows = next((grid.rows for grid in read_grids(path) if grid.rows), [])
    index = NameIndex({name: at for at, name in enumerate(records["record"])})
    by_record = [index.match(row.cell(0)) for row in rows]
    subjects = {name: at for name, at in records.groupby("subject").indices.items() if name}
    by_subject = [list(subjects.get(row.cell(0), ())) for row in rows]
    # Subjects and records may both be numbered, so the column is read as one or the other.
    found = max(by_record, by_subject, key=lambda each: sum(map(bool, each)))
    # Above the first row that names something in the corpus stand titles and headings.
    start = next((at for at, row in enumerate(rows) if found[at]), None)
    if start is None:
        raise PcgError(f"{path}: no row gives a part to a recording or subject of the corpus. {_SHAPE}")
    # Unless they hold parts too, and only name nothing known. A repeat's heading may be its number.
    while start and (above := _parts(rows[start - 1])) and not "".join(above).isdecimal():
        start -= 1
    rows, found = rows[start:], found[start:]
    if unknown := [row.cell(0) for row, each in zip(rows, found, strict=True) if not each]:
        raise PcgError(f"{path}: the corpus has no {some(unknown)}. Correct or remove those rows.")
    cells = np.full((len(records), max(len(row.cells) for row in rows) - 1), None)
    for row, each in zip(rows, found, strict=True):
        if (parts := _parts(row)) is None:
            raise PcgError(f"{path}, row {row.number}: {some(row.cells[1:])} is not a part. {_SHAPE}")
        if len(each) > 1 and row.cell(0) not in subjects:
            raise PcgError(f"{path}, row {row.number}: {row.cell(0)} fits several files. Add its folder.")
        parts += [""] * (cells.shape[1] - len(parts))
        if any(cells[at, 0] is not None and list(cells[at]) != parts for at in each):
            raise PcgError(f"{path}, row {row.number}: {row.cell(0)} has other parts above. Keep one row.")
        cells[each] = parts
    return pd.DataFrame(cells).fillna("").to_numpy(str)


def _parts(row: Row) -> list[str] | None:
    parts = [str(int(cell)) if cell.isdecimal() else _ROLES.get(cell.lower()) for cell in row.cells[1:]]
    return None if None in parts else [part or "" for part in parts]
