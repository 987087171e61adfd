"""A table of probabilities made elsewhere, matched row by row to the test rows of a protocol."""

import re
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from pcgbench.errors import PcgError
from pcgbench.inputs.audio.discovery import name_key
from pcgbench.inputs.tables.answers import without_audio_suffix
from pcgbench.inputs.tables.columns import Layout, Table, heading_key, parse_number, read_table
from pcgbench.inputs.tables.grids import Row
from pcgbench.inputs.tables.labels import FILE_HEADINGS, read_answer_column
from pcgbench.inputs.tables.rivals import answer_options, unclear
from pcgbench.inputs.text import other_readings, raise_problems, some
from pcgbench.types import ABNORMAL, NORMAL, UNSURE

_PROBABILITY = ("probability", "probabilities", "prob", "proba", "probability abnormal", "p abnormal")
_LAYOUT = Layout(
    {"file": ("record", *FILE_HEADINGS), "probability": _PROBABILITY}
    | {name: (name,) for name in ("answer", "corpus", "repeat", "fold", "role")},
    required=("file", "probability"),
)
_PLACE = ("corpus", "repeat", "fold")


def read_probabilities(
    path: Path, tested: pd.DataFrame, probability_column: str | None = None, answer_column: str | None = None
) -> pd.DataFrame:
    """`probability` and `answer` for each row of `tested`, which has record, label, corpus, repeat and fold.

    The table may leave out any of the last three that is not needed to tell those rows apart.
    """
    layout = _LAYOUT.with_patterns({"probability": probability_column, "answer": answer_column})
    try:
        table = read_table(path, layout)
    except PcgError as error:
        raise PcgError(str(error).replace("columns file,", "columns record,")) from error
    _check_headings(table, layout)
    # People fill in the table of folds itself, and leave its training rows blank.
    table.rows[:] = [
        row
        for row in table.rows
        if table.cell(row, "probability") or table.cell(row, "role").lower() != "train"
    ]
    problems: list[str] = []
    positions = _match(table, tested, problems)
    probability = [_probability(table, row, problems) for row in table.rows]
    answer = _answers(table, problems)
    raise_problems(problems)
    found = pd.DataFrame({"probability": probability}, index=positions)
    implied = np.where(found["probability"] > 0.5, ABNORMAL, NORMAL)
    found = found.assign(answer=answer or implied, implied=implied).sort_index()
    truth = tested["label"].dropna()
    right = found.loc[truth.index, ["answer", "implied"]].eq(truth, axis=0).all()
    if right["answer"] and not right["implied"] and not answer_column:
        raise PcgError(
            f"{table.source}: the column 'answer' is right in every row, unlike the probabilities, so "
            "it may be the truth. Remove it, or name the column of answers with --answer-column."
        )
    return found.drop(columns="implied")


def _check_headings(table: Table, layout: Layout) -> None:
    """Of several columns that could be the probabilities or the answers, the user must name one."""
    keys = list(map(heading_key, table.header.cells))
    rivals = {
        "probability": [at for at, key in enumerate(keys) if key in map(heading_key, _PROBABILITY)],
        "answer": answer_options(table) if "answer" in table.columns else [],
    }
    for column, options in rivals.items():
        if len(options := table.matches(column) if column in layout.patterns else options) > 1:
            raise unclear(table, column, options)
    heading = table.header.cell(table.columns["probability"])
    if re.search(r"\b(normal|healthy)", heading.casefold()) and "abnormal" not in heading.casefold():
        raise PcgError(
            f"{table.where(table.header)}: {heading!r} is the wrong class. Give the probability of abnormal."
        )


class _Names:
    """Finds a known name from what a person or a spreadsheet made of it, unless that could be several."""

    def __init__(self, known: Iterable[object], encoding_guessed: bool) -> None:
        self._encoding_guessed = encoding_guessed
        self._exact = set(map(str, known))
        self._loose: dict[object, list[str]] = defaultdict(list)
        for name in self._exact:
            self._loose[self._key(name)].append(name)

    def __call__(self, cell: str) -> str:
        found = [] if cell in self._exact else self._loose.get(self._key(cell), [])
        if self._encoding_guessed and not found and cell not in self._exact:
            found = [name for text in other_readings(cell) for name in self._loose.get(self._key(text), [])]
        return found[0] if len(set(found)) == 1 else cell

    @staticmethod
    def _key(name: str) -> object:
        name = without_audio_suffix(name.removeprefix("'").strip().replace("\\", "/"))
        return name_key(name) if (number := parse_number(name)) is None else number


def _match(table: Table, tested: pd.DataFrame, problems: list[str]) -> list[int]:
    """The position in `tested` of each row of `table`."""
    keys = ["file", *(column for column in _PLACE if column in table.columns)]
    wanted = tested.rename(columns={"record": "file"})[["file", *_PLACE]].astype(str)
    if wanted.duplicated(keys).any():
        varies = wanted.groupby(keys).nunique().max()
        raise PcgError(
            f"{table.source}: the protocol tests some record names more than once. "
            f"Add the column {' and '.join(varies.index[varies > 1])}, as `pcgbench folds` gives it."
        )
    position = {key: at for at, key in enumerate(wanted[keys].itertuples(index=False, name=None))}
    names = {column: _Names(wanted[column].unique(), table.encoding_guessed) for column in keys}
    seen: dict[int, Row] = {}
    for row in table.rows:
        key = tuple(names[column](table.cell(row, column)) for column in keys)
        if key not in position:
            problems.append(
                f"{table.where(row)}: {_described(keys, key)} is extra: the protocol has no such test row. "
                "Delete it, or check the protocol and the number of repeats."
            )
        elif (first := seen.setdefault(position[key], row)) is not row:
            problems.append(
                f"{table.where(row)}: {_described(keys, key)} repeats row {first.number}. Keep one."
            )
    if missing := [key for key, at in position.items() if at not in seen]:
        given = tested["repeat"].iloc[list(seen)]
        whole = len(seen) and len(seen) == (tested["repeat"] <= given.max()).sum()
        problems.insert(
            0,
            f"{table.source}: {len(missing):,} of {len(tested):,} test rows are missing: "
            f"{some(_described(keys, key) for key in missing)}. Give every row whose role is test, with a "
            f"label or without{f', or pass --repeats {given.max() + 1}' if whole else ''}.",
        )
    return list(seen)


def _described(keys: list[str], key: tuple[str, ...]) -> str:
    place = ", ".join(f"{column} {value or 'blank'}" for column, value in zip(keys[1:], key[1:], strict=True))
    return f"{key[0][:80]!r} ({place})" if place else repr(key[0][:80])


def _probability(table: Table, row: Row, problems: list[str]) -> float:
    cell = table.cell(row, "probability")
    number = parse_number(cell.removesuffix("%").strip())
    value = np.nan if number is None else number / 100 if cell.endswith("%") else number
    if not 0 <= value <= 1:
        problems.append(
            f"{table.where(row)}: the probability of {table.cell(row, 'file')[:80]!r} is "
            f"{repr(cell[:40]) if cell else 'missing'}. Write a number from 0 to 1."
        )
    return value


def _answers(table: Table, problems: list[str]) -> list[int | None]:
    """Empty if the table gives none."""
    cells = [table.cell(row, "answer") for row in table.rows]
    if not any(cells):
        return []
    answers = read_answer_column(table, problems)
    if NORMAL not in answers and UNSURE in map(parse_number, cells):
        problems.append(
            f"{table.source}: the answers hold 0 but never -1, so 0 could mean normal or unsure. "
            "Write normal, abnormal or unsure."
        )
    return answers
