"""The Jinja environment of templates/, whose Markdown reads well on a git host, in MkDocs and in a terminal.

Whatever a template prints goes through `text`, so no name becomes markup. Only `Markup` passes as it is,
which is what macros and the filters here return. Join it to a name by printing both, never with `~` or `+`.
"""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
from markupsafe import Markup

# An underscore inside a word is no emphasis, and what opens a heading or a list does so only at the start.
_SYNTAX = re.compile(r"[\\`*\[\]{|]|(?<![^\W_])_|_(?![^\W_])|^#|^[-+](?=[ -])")
_NUMBERED = re.compile(r"^(\d+)(?=[.)] )(.)")
# Python-Markdown takes no backslash before these.
_ENTITIES = re.compile(r"[<~$]|^>|&(?=#?\w+;)")


def text(value: Any) -> Markup:
    """`value` as Markdown that shows it literally, on one line. A float gets one decimal."""
    if hasattr(value, "__html__"):
        return Markup(value)
    if value is None or pd.api.types.is_float(value):
        return number(value)
    line = " ".join(re.sub(r"[\x00-\x1f\x7f]", " ", str(value)).split())
    line = _NUMBERED.sub(r"\1\\\2", _SYNTAX.sub(r"\\\g<0>", line))
    # Spaces at the ends stay, for a phrase that a template adds to a sentence.
    before, after = (" " * (end == " ") for end in (str(value)[:1], str(value)[-1:]))
    return Markup(before + _ENTITIES.sub(lambda found: f"&#{ord(found[0])};", line) + after * bool(line))


def code(name: object) -> Markup:
    """In backticks, unless it holds what could end them or a table's cell."""
    return Markup(f"`{name}`") if re.fullmatch(r"[\w./+=*:@, -]+", str(name)) else text(name)


def number(value: float | None, digits: int = 1, signed: bool = False) -> Markup:
    return Markup("-" if pd.isna(value) else f"{value:{'+' * signed}z,.{digits}f}")


def interval(value: float, low: float, high: float, signed: bool = False) -> Markup:
    value_text, *ends = (number(each, signed=signed) for each in (value, low, high))
    return value_text if pd.isna(value) else Markup("{} [{}, {}]").format(value_text, *ends)


def join(values: Iterable[object], separator: str = "") -> Markup:
    return Markup(separator.join(map(text, values)))


def listed(values: Iterable[object]) -> Markup:
    """As in "a, b and c"."""
    *others, last = values
    return join([join(others, ", "), last], " and ") if others else text(last)


def table(lines: Markup) -> Markup:
    """Align `lines` of cells between bars, the first of them headings, as in `{% filter table %}`.

    Columns that hold nothing go, and so does a table without rows.
    """
    rows = [re.split(r"(?<!\\)\|", line) for line in str(lines).splitlines() if line.strip()]
    columns = [[cell.strip() for cell in column] for column in zip(*rows, strict=True)]
    columns = [column for column in columns if set(column[1:]) - {"", "-"}]
    for column in columns:
        width = max(3, *map(len, column))
        column[:] = [cell.ljust(width) for cell in (column[0], "-" * width, *column[1:])]
    return Markup("\n" + "".join(f"| {' | '.join(row)} |\n" for row in zip(*columns, strict=True)) + "\n")


# Autoescaping is on for its marking of macros' output as Markup; `finalize` does the escaping.
_ENVIRONMENT = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
    undefined=jinja2.StrictUndefined,
    autoescape=True,
    finalize=text,
    trim_blocks=True,
    lstrip_blocks=True,
)
_ENVIRONMENT.filters |= {each.__name__: each for each in (code, number, interval, join, listed, table)}


def render(template: str, /, **context: Any) -> str:
    """The text of templates/`template`.md.j2."""
    page = _ENVIRONMENT.get_template(f"{template}.md.j2").render(context).replace("\n## ", "\n\n## ")
    return re.sub(r"\n{3,}", "\n\n", re.sub(r" +\n", "\n", page)).strip() + "\n"
