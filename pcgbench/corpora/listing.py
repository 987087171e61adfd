"""What every corpus reader gives."""

from collections.abc import Callable
from dataclasses import dataclass, field

from pcgbench.states import Segmentation
from pcgbench.types import Signal


@dataclass(frozen=True)
class Recording:
    """Audio at `RATE_HZ`, and its state annotations by source.

    The source `reference` holds the best known states; `springer_matlab` the original segmenter's output.
    """

    signal: Signal
    annotations: dict[str, Segmentation] = field(default_factory=dict)


@dataclass(frozen=True)
class Entry:
    """One row of the record table. `load` must pickle, and raises `PcgError` for a damaged file."""

    record: str
    population: str
    label: int
    clean: bool
    group: str
    load: Callable[[], Recording]


@dataclass(frozen=True)
class Listing:
    """A corpus before its audio is read. `notes` say what was left out, and why."""

    name: str
    entries: list[Entry]
    notes: list[str] = field(default_factory=list)
    simulated: bool = False
