"""What a user's corpus says of its recordings, before its label words are understood."""

from dataclasses import dataclass, field
from pathlib import Path

from pcgbench.inputs.audio.discovery import AudioFile

SOLE_POPULATION = "all"


@dataclass(frozen=True)
class Claim:
    """That the recording `name` has the label `word`. `row` is empty outside a table.

    Without a `file`, `fault` says why, and `missing` whether it is because there is no such audio.
    """

    file: AudioFile | None
    word: str
    name: str = ""
    row: str = ""
    clean: bool = True
    population: str = SOLE_POPULATION
    subject: str = ""
    site: str = ""
    fault: str = ""
    missing: bool = False


@dataclass(frozen=True)
class Claims:
    """`source` is the table or the folder, and `label` what its words are called in a message.

    `advice` follows a complaint about those words, and `reversed` says that its heading calls 1 normal.
    """

    source: str
    label: str
    claims: list[Claim]
    notes: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    tables: tuple[Path, ...] = ()
    advice: str = ""
    reversed: bool = False


def printable(name: str) -> str:
    """`name` with escapes for bytes that are not valid text, which Parquet and JSON would refuse."""
    return name.encode("utf-8", "surrogateescape").decode("utf-8", "backslashreplace")
