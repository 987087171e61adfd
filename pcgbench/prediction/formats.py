"""Predictions and segmentations as text."""

import csv
import io
import json
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from pcgbench.prediction.api import Prediction
from pcgbench.prediction.batch import Result, fault_prediction
from pcgbench.prediction.subjects import subjects_of
from pcgbench.states import Segmentation
from pcgbench.types import LABEL_NAMES

# Of the CSV and JSON rows. Later versions may add columns, and keep these in their places.
FORMAT_VERSION = 1
_COLUMNS = (
    *("record", "label", "probability", "heart_rate_bpm", "reason", "file", "format"),
    *("systolic_murmur", "diastolic_murmur", "remarks"),
)

Results = Sequence[Result[Prediction]]


@dataclass(frozen=True)
class _Verdicts:
    """Each row has the `columns`. Its name, which no other shares, may stand for the first of them."""

    columns: tuple[str, ...]
    names: list[str]
    rows: list[dict[str, Any]]


def _verdicts(results: Results, per_subject: bool) -> _Verdicts:
    if not per_subject:
        return _Verdicts(_COLUMNS, [result.file.unique_name for result in results], list(map(_row, results)))
    subjects = subjects_of(results)
    rows = [_row(each.deciding) | {"subject": each.name, "recordings": each.recordings} for each in subjects]
    return _Verdicts(
        ("subject", *_COLUMNS[1:], "record", "recordings"), [each.name for each in subjects], rows
    )


def _row(result: Result[Prediction]) -> dict[str, Any]:
    prediction = result.value or fault_prediction(result)
    return vars(prediction) | {
        "record": result.file.record,
        "file": str(result.file.path),
        "format": FORMAT_VERSION,
    }


def _flat(value: object) -> object:
    return "; ".join(value) if isinstance(value, tuple) else value


def _aligned(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    def cell(value: object) -> str:
        if value is None or (isinstance(value, float) and math.isnan(value)):
            return "-"
        return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in str(value))

    lines = [[cell(value) for value in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    # One long reason would push the last columns of every row off the screen.
    widths = [len(name) if name == "reason" else width for name, width in zip(header, widths, strict=True)]
    return (
        "".join("  ".join(map(str.ljust, line, widths)).rstrip() + "\n" for line in lines)
        if lines[1:]
        else ""
    )


def _delimited(rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def _as_text(value: object) -> object:
    """A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first."""
    if not isinstance(value, str):
        return value
    return (
        f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) or value[:1] in ("\t", "\r") else value
    )


def _table(verdicts: _Verdicts) -> str:
    first, *others = (column for column in verdicts.columns if column not in ("file", "format"))
    # A dash for no text, so that the eye can follow a row to its last columns.
    rows = [
        [name, *(None if (cell := _flat(row[column])) == "" else cell for column in others)]
        for name, row in zip(verdicts.names, verdicts.rows, strict=True)
    ]
    return _aligned([first, *others], rows)


def _csv(verdicts: _Verdicts) -> str:
    rows = ([_as_text(_flat(row[column])) for column in verdicts.columns] for row in verdicts.rows)
    return _delimited([verdicts.columns, *rows])


def _json(verdicts: _Verdicts) -> str:
    rows = [{column: row[column] for column in verdicts.columns} for row in verdicts.rows]
    return json.dumps(rows, indent=1) + "\n"


def _answers(verdicts: _Verdicts) -> str:
    codes = {name: code for code, name in LABEL_NAMES.items()}
    return _delimited(zip(verdicts.names, (codes[row["label"]] for row in verdicts.rows), strict=True))


def _render(write: Callable[[_Verdicts], str], results: Results, *, per_subject: bool = False) -> str:
    return write(_verdicts(results, per_subject))


FORMATS: dict[str, Callable[..., str]] = {
    name: partial(_render, write)
    for name, write in {"table": _table, "csv": _csv, "json": _json, "answers": _answers}.items()
}


def segment_table(results: Sequence[Result[Segmentation]]) -> str:
    rows = [
        [result.file.unique_name, len(s.cycles_s()), round(s.heart_rate_bpm(), 1), round(s.confidence, 2)]
        for result in results
        if (s := result.value)
    ]
    return _aligned(("record", "cycles", "heart_rate_bpm", "confidence"), rows)
