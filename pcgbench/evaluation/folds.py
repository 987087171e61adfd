"""What a protocol gives."""

from collections.abc import Sequence
from dataclasses import dataclass

from pcgbench.learning.splitter import Split
from pcgbench.types import Ints


@dataclass(frozen=True)
class Fold:
    """Rows of the record table. `inner` splits divide `train` alone, and no row repeats, but in a replica.

    `seed` is set where a method is fitted under several. `notes` go into the record of each run.
    """

    repeat: int
    name: str
    train: Ints
    test: Ints
    inner: Sequence[Split]
    seed: int | None = None
    notes: tuple[str, ...] = ()


class NotApplicable(Exception):
    """The protocol cannot run on this corpus, for the reason given."""
