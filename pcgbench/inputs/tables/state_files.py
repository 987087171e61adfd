"""State annotations as CirCor keeps them: start and end in seconds, and a state, on each line."""

from pathlib import Path

import numpy as np

from pcgbench.inputs.tables.columns import Layout, Table, parse_number, read_table
from pcgbench.inputs.tables.grids import Row
from pcgbench.inputs.text import raise_problems
from pcgbench.states import NOISE, STATE_NAMES, Segmentation

# Annotation tools leave slivers of gap and overlap between neighbouring spans.
_SLIVER_S = 0.02
# Further than this beyond the end, the times are in another unit or belong to another recording.
_OVERHANG_S = 0.5

Span = tuple[float, float, int]


def _is_span(row: Row) -> bool:
    return all(parse_number(row.cell(column)) is not None for column in (0, 1))


_LAYOUT = Layout(
    {
        "start": ("start", "start s", "start time", "onset", "begin"),
        "end": ("end", "end s", "end time", "offset", "stop"),
        "state": ("state", "label"),
    },
    required=("start", "end", "state"),
    positional=("start", "end", "state"),
    is_data=_is_span,
)


def read_states(path: Path, duration_s: float) -> Segmentation:
    """The states from 0 to `duration_s`, with state 0 wherever the file says nothing."""
    table = read_table(path, _LAYOUT)
    problems: list[str] = []
    spans = [(span, row) for row in table.rows if (span := _span(table, row, duration_s, problems))]
    starts_s: list[float] = []
    states: list[int] = []
    reached_s = 0.0
    for (start_s, end_s, state), row in sorted(spans):
        if state == NOISE or end_s == start_s:
            continue
        if start_s < reached_s - _SLIVER_S:
            problems.append(f"{table.where(row)}: overlaps the span before it. Correct the times.")
        elif starts_s and start_s <= starts_s[-1]:
            states[-1] = state
        else:
            if start_s > reached_s + (_SLIVER_S if states else 0):
                starts_s.append(reached_s)
                states.append(NOISE)
            starts_s.append(start_s)
            states.append(state)
        reached_s = max(reached_s, end_s)
    raise_problems(problems)
    # Times are written to a few decimals, so the last span may stop just short of the end.
    if not states or reached_s < duration_s - 0.001:
        starts_s.append(reached_s)
        states.append(NOISE)
    kept = max(1, int(np.searchsorted(starts_s, duration_s)))
    return Segmentation(np.array([*starts_s[:kept], duration_s]), np.array(states[:kept], dtype=np.int8))


def format_states(segmentation: Segmentation) -> str:
    """The text of a .tsv file."""
    bounds_s = [f"{bound_s:.6f}".rstrip("0").rstrip(".") for bound_s in segmentation.bounds_s]
    spans = zip(bounds_s[:-1], bounds_s[1:], segmentation.states, strict=True)
    return "".join(f"{start}\t{end}\t{state}\n" for start, end, state in spans)


def _span(table: Table, row: Row, duration_s: float, problems: list[str]) -> Span | None:
    start_s, end_s = (parse_number(table.cell(row, column)) for column in ("start", "end"))
    word = table.cell(row, "state").casefold()
    state = STATE_NAMES.index(word) if word in STATE_NAMES else parse_number(word)
    if start_s is None or end_s is None or not 0 <= start_s <= end_s:
        fault = "does not begin with a start and a later end. Write both in seconds"
    elif state is None or state not in range(len(STATE_NAMES)):
        fault = f"the state is {word!r}. Write 1 (S1), 2 (systole), 3 (S2), 4 (diastole) or 0 (unknown)"
    elif state != NOISE and end_s > duration_s + _OVERHANG_S:
        fault = f"ends at {end_s:g} s, but the recording lasts {duration_s:g} s. Write times in seconds"
    else:
        return start_s, end_s, int(state)
    problems.append(f"{table.where(row)}: {fault}.")
    return None
