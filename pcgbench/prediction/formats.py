"""Predictions and segmentations as text."""

import csv
import io
import json
import math
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from pcgbench.errors import PcgError
from pcgbench.inputs.tables.formulas import guarded
from pcgbench.prediction.api import Prediction
from pcgbench.prediction.batch import Result, fault_prediction
from pcgbench.prediction.subjects import CODES, subjects_of
from pcgbench.prediction.takes import Spans
from pcgbench.states import Segmentation
from pcgbench.storage.files import write_error, write_text

# Of the CSV and JSON rows. Later versions may add columns, and keep these in their places.
FORMAT_VERSION = 1
_COLUMNS = (
    *("label", "probability", "heart_rate_bpm", "reason", "file", "format"),
    *("systolic_murmur", "diastolic_murmur", "remarks"),
)

Results = Sequence[Result[Prediction]]


def render(form: str, results: Results, *, per_subject: bool = False) -> str:
    """`form` is "table", "csv", "json" or "answers"."""
    columns: tuple[str, ...]
    rows: dict[str, dict[str, Any]]
    if per_subject:
        columns = ("subject", *_COLUMNS, "record", "recordings", "heard_s")
        rows = {
            each.name: _row(each.deciding) | {"subject": each.name, "recordings": each.recordings}
            for each in subjects_of(results)
        }
    else:
        columns = ("record", *_COLUMNS, "heard_s")
        rows = {result.file.unique_name: _row(result) for result in results}
    if form == "json":
        return json.dumps([{key: row[key] for key in columns} for row in rows.values()], indent=1) + "\n"
    if form == "csv":
        return _delimited(
            [columns, *([guarded(_flat(row[key])) for key in columns] for row in rows.values())]
        )
    if form == "answers":
        return _delimited((name, CODES[row["label"]]) for name, row in rows.items())
    # A row names the cause alone. What to do is said once, below the table.
    first, *others = (column for column in columns if column not in ("file", "format"))
    advice = dict.fromkeys(row["reason"] for row in rows.values() if ": " in row["reason"])
    causes = {name: row | {"reason": row["reason"].partition(": ")[0]} for name, row in rows.items()}
    table = _aligned(
        [first, *others], ([name, *(row[key] for key in others)] for name, row in causes.items())
    )
    return table + "\n" * bool(advice) + "".join(f"{_cell(reason)}\n" for reason in advice)


def write_challenge2022(results: Results, out: Path) -> None:
    """A file per subject, as the 2022 Challenge scores them. docs/predict.md explains the columns."""
    for subject in subjects_of(results):
        row, path = _row(subject.deciding), out / f"{subject.name.strip('/')}.csv"
        heading, chance = f"#{path.stem}", row["probability"]
        labels = [int(row["label"] == label) for label in ("abnormal", "unsure", "normal")]
        unknown = 1.0 if chance is None else labels[1] / 2
        chances = [(1 - unknown) * (chance or 0), unknown, (1 - unknown) * (1 - (chance or 0))]
        try:
            if path.exists() and not path.read_bytes().startswith(b"#"):
                raise PcgError(
                    f"{path}: is no Challenge output, so it was not replaced. Choose another --out."
                )
        except OSError as error:
            raise write_error(path, error) from error
        lines = ([round(value, 4) for value in (*each, 1 - each[2], each[2])] for each in (labels, chances))
        write_text(path, f"{heading}\nPresent,Unknown,Absent,Abnormal,Normal\n{_delimited(lines)}")


def spans_text(spans: Spans) -> str:
    return ";".join(f"{start:.1f}-{end:.1f}" for start, end in spans)


def _row(result: Result[Prediction]) -> dict[str, Any]:
    prediction = result.value or fault_prediction(result)
    return vars(prediction) | {
        "record": result.file.record,
        "file": str(result.file.path),
        "format": FORMAT_VERSION,
        "heard_s": spans_text(prediction.heard_s),
    }


def _flat(value: object) -> object:
    return "; ".join(value) if isinstance(value, tuple) else value


def _cell(value: object) -> str:
    # A dash for nothing, so that the eye can follow a row to its last columns.
    if value in (None, "", ()) or (isinstance(value, float) and math.isnan(value)):
        return "-"
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in str(_flat(value)))


def _aligned(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [[_cell(value) for value in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "".join("  ".join(map(str.ljust, line, widths)).rstrip() + "\n" for line in lines if lines[1:])


def _delimited(rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def segment_table(results: Sequence[Result[Segmentation]]) -> str:
    rows = [
        [result.file.unique_name, len(s.cycles_s()), round(s.heart_rate_bpm(), 1), round(s.confidence, 2)]
        for result in results
        if (s := result.value)
    ]
    return _aligned(("record", "cycles", "heart_rate_bpm", "confidence"), rows)
