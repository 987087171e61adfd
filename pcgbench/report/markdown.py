"""Markdown that reads well on a git host and in a terminal."""

import math
import re
from collections.abc import Iterable, Sequence


def number(value: float | None, digits: int = 1, *, signed: bool = False) -> str:
    return "-" if value is None or math.isnan(value) else f"{value:{'+' * signed}.{digits}f}"


def with_interval(value: float, low: float, high: float, *, signed: bool = False) -> str:
    if math.isnan(value):
        return "-"
    return f"{number(value, signed=signed)} [{number(low, signed=signed)}, {number(high, signed=signed)}]"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [
        [re.sub(r"([|<])", r"\\\1", " ".join(str(cell).split())) for cell in row] for row in (header, *rows)
    ]
    widths = [max(3, *(len(line[column]) for line in lines)) for column in range(len(header))]
    lines.insert(1, ["-" * width for width in widths])
    return "\n".join(f"| {' | '.join(map(str.ljust, line, widths))} |" for line in lines)


def bullets(lines: Iterable[str]) -> str:
    return "\n".join(f"- {line}" for line in lines)


def document(*blocks: str) -> str:
    return "\n\n".join(block for block in blocks if block) + "\n"


def filled_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A table without the columns that hold nothing; empty if it has no row."""
    lines = list(rows)
    kept = [i for i in range(len(header)) if any(line[i] not in ("", "-") for line in lines)]
    return table([header[i] for i in kept], [[line[i] for i in kept] for line in lines]) if kept else ""


def listed(words: Iterable[str]) -> str:
    """As in "a, b and c"."""
    *others, last = words
    return f"{', '.join(others)} and {last}" if others else last
