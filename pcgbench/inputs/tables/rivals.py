"""Telling the answers from the truth in a table that holds both, so that the truth is never graded."""

import re
from dataclasses import replace

from pcgbench.errors import PcgError
from pcgbench.inputs.tables import labels
from pcgbench.inputs.tables.columns import Table, heading_key
from pcgbench.inputs.text import some

# Each is searched for in a heading without its case and punctuation.
_TRUTH = re.compile(r"true|truth|actual|^gt|gt$|^gold|expected|correct|^ref|^target|^ytest$")
_PREDICTED = re.compile(r"pred|hat$|guess|^output|verdict")
# What predict, folds and other tools write beside the answers, and may be 0 or 1 throughout.
_NEITHER = re.compile(r"prob|confid|^(format|recordings|(sys|dia)stolicmurmur|repeat|fold|index|unnamed0)$")
_FLAGS = {*labels.ANSWERS, "true", "false", "yes", "no"}


def choose_answers(table: Table, warnings: list[str]) -> Table:
    return _with(table, "answer", answer_options(table), list(_rivals(table)), warnings)


def answer_options(table: Table) -> list[int]:
    """The columns that say they are predicted, or else all that could be. `label` may be either."""
    keys = {at: key for at, key in _rivals(table).items() if _PREDICTED.search(key) or not _TRUTH.search(key)}
    if any(key.startswith("answer") for key in keys.values()):
        return [at for at, key in keys.items() if key not in labels.LABEL_HEADINGS]
    return [at for at, key in keys.items() if _PREDICTED.search(key)] or list(keys)


def choose_truth(table: Table, warnings: list[str]) -> Table:
    """A column that calls itself the truth comes before `label`, which may hold a classifier's answers."""
    keys = _rivals(table)
    usual = [table.columns["label"]] if "label" in table.columns else []
    truths = [at for at, key in keys.items() if _TRUTH.search(key) and not _PREDICTED.search(key)]
    truths = [at for at in truths if keys[at] not in (*labels.LABEL_HEADINGS, "correct", "iscorrect")]
    return _with(table, "label", truths or usual, list(keys) if truths else [], warnings)


def _rivals(table: Table) -> dict[int, str]:
    """The columns that could hold answers or labels, by their heading or by most of their cells."""
    found, taken = {}, [at for column, at in table.columns.items() if column not in ("answer", "label")]
    for at, key in enumerate(map(heading_key, table.header.cells)):
        if at in taken or _NEITHER.search(key) or key in labels.QUALITY_KEYS or not (at or key):
            continue
        cells = [labels.label_word(row.cell(at)) for row in table.rows[:1000] if row.cell(at)]
        named = at == table.columns.get("answer") or (_PREDICTED.search(key) and "score" not in key)
        if named or 2 * sum(cell in _FLAGS for cell in cells) > len(cells):
            found[at] = key
    return found


def unclear(table: Table, column: str, options: list[int]) -> PcgError:
    headings = some((repr(table.header.cell(at)) for at in options or range(len(table.header.cells))), 10)
    return PcgError(
        f"{table.source}: which of {headings} holds the {column}? Name it with --{column}-column."
    )


def _with(table: Table, column: str, options: list[int], rivals: list[int], warnings: list[str]) -> Table:
    if len(options) != 1:
        raise unclear(table, column, options)
    if others := [repr(table.header.cell(at)) for at in rivals if at not in options]:
        warnings.append(
            f"{table.source}: the {column}s were taken from {table.header.cell(options[0])!r}, not "
            f"{some(others)}. --{column}-column chooses another."
        )
    return replace(table, columns=table.columns | {column: options[0]})
