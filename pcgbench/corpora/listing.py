"""What every corpus reader gives."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from pcgbench.states import Segmentation
from pcgbench.types import Signal

# The study's own word for the first corpus, and words that YAML or Hydra does not read as text.
_RESERVED = ("main", "null", "true", "false", "yes", "no", "on", "off", "inf", "nan")


@dataclass(frozen=True)
class Recording:
    """Audio at `RATE_HZ`, and its state annotations by source.

    The source `reference` holds the best known states; `springer_matlab` the original segmenter's output.
    `remarks` become the corpus's notes: each kind of thing that was amiss, with its detail if it has any.
    """

    signal: Signal
    annotations: dict[str, Segmentation] = field(default_factory=dict)
    remarks: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Entry:
    """One row of the record table. `load` must pickle, and raises `PcgError` for a damaged file.

    `group` holds whatever must stay on one side of a split. `subject` is the person as examined once, and
    `site` the place on the chest; both are empty if unknown. `subject_label` is the corpus's own verdict on
    the subject, where UNSURE means that its experts could not tell; without one, a subject is abnormal if
    any recording is. `facts`, such as age or murmur grade, are for reports and never for a method.
    """

    record: str
    population: str
    label: int
    clean: bool
    group: str
    load: Callable[[], Recording]
    subject: str = ""
    site: str = ""
    subject_label: int | None = None
    facts: dict[str, str] = field(default_factory=dict)
    file: Path | None = None


@dataclass(frozen=True)
class Listing:
    """A corpus before its audio is read. `notes` say what was left out, and why.

    `meaning` completes "The label abnormal means ...". An optional corpus that is not at hand has no entries.
    `elsewhere` holds the real paths of the files and folders that a corpus given by its path was read from,
    and that a plain walk of that path, which enters no linked folder, would not see.
    """

    name: str
    entries: list[Entry]
    notes: list[str] = field(default_factory=list)
    simulated: bool = False
    meaning: str = "abnormal, as its table says"
    elsewhere: tuple[Path, ...] = ()


def plain_name(name: str) -> str:
    """A corpus's name as stages, protocols and Hydra's overrides can hold it."""
    unaccented = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    plain = re.sub(r"[^A-Za-z0-9]+", "_", unaccented).strip("_")
    return plain if plain[:1].isalpha() and plain.lower() not in _RESERVED else f"corpus_{plain}".rstrip("_")
