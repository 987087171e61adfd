"""The table of all recordings on the page of `pcgbench inspect`.

It sorts without a script: each row carries its rank by every column, and a heading chooses among the ranks.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

from pcgbench.inputs.audio.discovery import name_key
from pcgbench.prediction.api import Prediction

_URGENCY = ("abnormal", "unsure", "normal")
_NUMBERS = {
    "probability": ("probability", ".2f"),
    "systolic murmur": ("systolic_murmur", ".2f"),
    "diastolic murmur": ("diastolic_murmur", ".2f"),
    "bpm": ("heart_rate_bpm", ".0f"),
}
OVERVIEW_STYLE = """
table { display: grid; overflow-x: auto } thead, tbody { display: contents }
tr { display: grid; grid-column: 1 / -1; grid-template-columns: subgrid; border-bottom: 1px solid #eee }
td, th { text-align: left; padding: .25em 1.5em .25em 0 } td a { overflow-wrap: anywhere }
th label { cursor: pointer; white-space: nowrap } th input { position: absolute; opacity: 0 }
th label::after { content: " ▾"; color: #ccc } th label:has(:checked)::after { color: #000 }
th label:has(:focus-visible) { outline: 2px solid #06c }
"""


@dataclass(frozen=True)
class _Column:
    heading: str
    cells: list[str]
    keys: Sequence[Any]


def badge(prediction: Prediction) -> str:
    return f'<span class="label {prediction.label}">{prediction.label}</span>'


def overview(names: Sequence[str], predictions: Sequence[Prediction]) -> str:
    """Abnormal first, then unsure, then normal. Row `i` links to the element `r{i}`."""
    columns = _columns(names, predictions)
    by_verdict = sorted(range(len(names)), key=columns[1].keys.__getitem__)
    ranks = [_ranks(by_verdict, column.keys.__getitem__) for column in columns]
    rules = [f"table {{ grid-template-columns: repeat({len(columns) - 1}, fit-content(22em)) 1fr }}"]
    rules += [f"table:has(#by{at}:checked) tbody tr {{ order: var(--by{at}) }}" for at in range(len(columns))]
    headings = "".join(
        f'<th><label><input type="radio" name="by" id="by{at}"{" checked" * (at == 1)}>'
        f"{column.heading}</label></th>"
        for at, column in enumerate(columns)
    )
    rows = []
    for index in by_verdict:
        orders = ";".join(f"--by{at}:{rank[index]}" for at, rank in enumerate(ranks))
        rows.append(
            f'<tr style="{orders}">{"".join(f"<td>{column.cells[index]}</td>" for column in columns)}</tr>'
        )
    counts = ", ".join(f"{sum(each.label == label for each in predictions)} {label}" for label in _URGENCY)
    return (
        f"<p>{len(names)} recordings: {counts}. Click a heading to sort.</p><style>{' '.join(rules)}</style>"
        f"<table><thead><tr>{headings}</tr></thead><tbody>{''.join(rows)}</tbody></table>"
    )


def _columns(names: Sequence[str], predictions: Sequence[Prediction]) -> list[_Column]:
    links = [f'<a href="#r{index}">{escape(name)}</a>' for index, name in enumerate(names)]
    urgency = [(_URGENCY.index(each.label), _highest_first(each.probability)) for each in predictions]
    columns = [
        _Column("recording", links, list(map(name_key, names))),
        _Column("verdict", list(map(badge, predictions)), urgency),
    ]
    for heading, (field, form) in _NUMBERS.items():
        values = [getattr(each, field) for each in predictions]
        if any(value is not None for value in values):
            cells = ["" if value is None else format(value, form) for value in values]
            columns.append(_Column(heading, cells, list(map(_highest_first, values))))
    notes = ["; ".join(filter(None, (each.reason, *each.remarks))) for each in predictions]
    return [*columns, _Column("notes", list(map(escape, notes)), [(not note, note) for note in notes])]


def _highest_first(value: float | None) -> float:
    return 1.0 if value is None else -value


def _ranks(rows: list[int], key: Callable[[int], Any]) -> dict[int, int]:
    return {row: rank for rank, row in enumerate(sorted(rows, key=key), 1)}
