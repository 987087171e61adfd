"""Labels, answers and signal quality as people write them in a table."""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache

from pcgbench.inputs.tables.columns import Table, heading_key, parse_number
from pcgbench.inputs.tables.grids import Row
from pcgbench.types import ABNORMAL, NORMAL, UNSURE

FILE_HEADINGS = (
    *("file", "file name", "file path", "path", "audio file", "audio", "wav", "wav file", "fname"),
    *("record", "record name", "record id", "recording", "recording name", "recording id", "name", "id"),
)
LABEL_HEADINGS = ("label", "labels", "class", "reference", "target", "diagnosis", "outcome")
QUALITY_HEADINGS = ("quality", "signal quality", "sqi", "clean")
QUALITY_KEYS = {*map(heading_key, QUALITY_HEADINGS)}
ANSWER_HEADINGS = ("answer", "answers", "prediction", "label", "class")

_LABELS = {"normal": NORMAL, "abnormal": ABNORMAL, "-1": NORMAL, "1": ABNORMAL}
ANSWERS = _LABELS | {"unsure": UNSURE, "0": UNSURE}
_QUALITIES = dict.fromkeys(("1", "clean", "good", "usable", "yes", "true"), 1)
_QUALITIES |= dict.fromkeys(("0", "noisy", "poor", "bad", "unusable", "no", "false"), 0)
# A heading such as "class (1 = normal)".
_REVERSED_LEGEND = re.compile(r"[(\[,;/ +]1\s*[=:]\s*(normal|healthy)|\b(normal|healthy)\s*[=:]\s*\+?1")


def starts_with_label(row: Row) -> bool:
    """Whether `row` is a name and then a label or an answer."""
    return bool(row.cells[0]) and label_word(row.cell(1)) in ANSWERS


def says_one_is_normal(heading: str) -> bool:
    return bool(_REVERSED_LEGEND.search(heading.casefold()))


def read_labels(table: Table, problems: list[str], warnings: list[str]) -> list[int | None]:
    """The column `label`, with None and an entry in `problems` for each faulty row.

    0 means normal in some tables and unsure in the Challenge, so it is read only beside 1 alone.
    """
    remedy = "Write normal or abnormal, or -1 (normal) or 1 (abnormal); 0 could mean normal or unsure."
    heading = table.header.cell(table.columns["label"])
    if says_one_is_normal(heading):
        problems.append(
            f"{table.where(table.header)}: {heading!r} says that 1 is normal, but here 1 is abnormal. "
            "Head the column 'label' and write normal or abnormal in it."
        )
    meanings = _LABELS
    if {label_word(table.cell(row, "label")) for row in table.rows} & set(ANSWERS) == {"0", "1"}:
        meanings = _LABELS | {"0": NORMAL}
        warnings.append(f"{table.source}: the labels are 0 and 1, so 0 was read as normal and 1 as abnormal.")
    return _read_column(table, "label", meanings, remedy, problems)


def read_answer_column(table: Table, problems: list[str]) -> list[int | None]:
    """The column `answer`, where 0 is unsure."""
    remedy = "Write -1 (normal), 1 (abnormal) or 0 (unsure), or those words."
    return _read_column(table, "answer", ANSWERS, remedy, problems)


def read_clean(table: Table, problems: list[str]) -> list[bool]:
    """The column `quality`. Without one, or with one that is wholly empty, every recording is clean."""
    if not any(table.cell(row, "quality") for row in table.rows):
        return [True] * len(table.rows)
    remedy = "Write clean or noisy, or 1 (clean) or 0 (noisy)."
    return [value != 0 for value in _read_column(table, "quality", _QUALITIES, remedy, problems)]


def _read_column(
    table: Table, column: str, meanings: Mapping[str, int], remedy: str, problems: list[str]
) -> list[int | None]:
    values = []
    for row in table.rows:
        cell = table.cell(row, column)
        values.append(meanings.get(label_word(cell)))
        if values[-1] is None:
            name = table.cell(row, "file")[:80]
            fault = f"is {cell[:40]!r}" if cell else "is missing"
            problems.append(f"{table.where(row)}: the {column} of {name!r} {fault}. {remedy}")
    return values


@lru_cache(maxsize=4096)
def label_word(cell: str) -> str:
    """Equal for the spellings of one value, such as "Normal " and "normal", or 1.0 and 1."""
    cell = " ".join(unicodedata.normalize("NFKC", cell).split())
    number = parse_number(cell)
    return str(int(number)) if number is not None and number.is_integer() else cell.casefold()
