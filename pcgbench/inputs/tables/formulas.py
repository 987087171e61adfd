"""Keeping a spreadsheet from running a name such as =1+1 as a formula. Every table is read without it."""

import re
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

# Apostrophes of the text's own count too, so that taking one off always gives the text back.
_FORMULA = re.compile(r"(?![+-]\d+(\.\d+)?\Z)'*(\s*[=+@-]|[\t\r])")


def guarded(value: Any) -> Any:
    """`value`, after an apostrophe if it is text that starts like a formula and is no plain number."""
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value


def unguarded(cell: str) -> str:
    return cell[1:] if cell[:1] == "'" and _FORMULA.match(cell[1:]) else cell


def csv_text(table: "pd.DataFrame", **options: Any) -> str:
    """`table` as CSV without its index, each heading and cell `guarded`. `options` go to `to_csv`."""
    table = table.apply(lambda column: column if column.dtype.kind in "biuf" else column.map(guarded))
    return table.rename(columns=guarded).to_csv(index=False, lineterminator="\n", **options)
