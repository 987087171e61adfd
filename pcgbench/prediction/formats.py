"""Predictions and segmentations as text."""

import csv
import io
import json
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict
from typing import Any

from pcgbench.inputs.audio import UnusableAudio
from pcgbench.prediction.api import Prediction
from pcgbench.prediction.batch import Result
from pcgbench.states import Segmentation
from pcgbench.types import LABEL_NAMES

# Of the CSV and JSON rows. Later versions may add columns, and keep these.
FORMAT_VERSION = 1
_COLUMNS = ("record", "label", "probability", "heart_rate_bpm", "reason", "file", "format")

Results = Sequence[Result[Prediction]]


def fault_prediction(result: Result[Any]) -> Prediction:
    """The verdict on a file that has a fault."""
    if isinstance(result.fault, UnusableAudio):
        return Prediction("unsure", reason=result.fault.reason)
    cause = str(result.fault).removeprefix(f"{result.file.path}: ")
    return Prediction("unsure", reason=f"unreadable: {cause}")


def _row(result: Result[Prediction]) -> dict[str, Any]:
    prediction = result.value or fault_prediction(result)
    return {
        "record": result.file.record,
        **asdict(prediction),
        "file": str(result.file.path),
        "format": FORMAT_VERSION,
    }


def _aligned(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    def cell(value: object) -> str:
        if value is None or (isinstance(value, float) and math.isnan(value)):
            return "-"
        return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in str(value))

    lines = [[cell(value) for value in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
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


def _table(results: Results) -> str:
    rows = [[result.file.unique_name, *map(_row(result).get, _COLUMNS[1:5])] for result in results]
    return _aligned(_COLUMNS[:5], rows)


def _csv(results: Results) -> str:
    rows = ([_as_text(row[column]) for column in _COLUMNS] for row in map(_row, results))
    return _delimited([_COLUMNS, *rows])


def _json(results: Results) -> str:
    return json.dumps([_row(result) for result in results], indent=1) + "\n"


def _answers(results: Results) -> str:
    codes = {name: code for code, name in LABEL_NAMES.items()}
    return _delimited([result.file.unique_name, codes[_row(result)["label"]]] for result in results)


FORMATS: dict[str, Callable[[Results], str]] = {
    "table": _table,
    "csv": _csv,
    "json": _json,
    "answers": _answers,
}


def segment_table(results: Sequence[Result[Segmentation]]) -> str:
    rows = [
        [result.file.unique_name, len(s.cycles_s()), round(s.heart_rate_bpm(), 1), round(s.confidence, 2)]
        for result in results
        if (s := result.value)
    ]
    return _aligned(("record", "cycles", "heart_rate_bpm", "confidence"), rows)
