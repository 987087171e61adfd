"""A corpus as later stages read it: one record table, all audio at 2 kHz, and the annotations."""

import json
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pcgbench.corpora.duplicates import samples_hash, with_duplicates_grouped
from pcgbench.corpora.listing import Entry, Listing, Recording
from pcgbench.errors import PcgError
from pcgbench.inputs.text import counted
from pcgbench.parallel import parallel_map
from pcgbench.states import Segmentation
from pcgbench.storage import spans
from pcgbench.storage.arrays import growing_array, read_values
from pcgbench.types import ABNORMAL, NORMAL, UNLABELLED, Signal


def write_corpus(listing: Listing, folder: Path) -> None:
    """Read every recording into `folder`. All damaged files are named together."""
    annotations: dict[str, dict[int, Segmentation]] = defaultdict(dict)
    remarks: dict[str, list[str]] = defaultdict(list)
    lengths, hashes, problems = [], [], []
    with growing_array(folder / "audio.npy") as append:
        for row, recording in enumerate(parallel_map(_load, listing.entries, title="reading")):
            if isinstance(recording, str):
                problems.append(recording)
                continue
            append(recording.signal)
            lengths.append(len(recording.signal))
            hashes.append(samples_hash(recording.signal))
            for source, states in recording.annotations.items():
                annotations[source][row] = states
            for kind, detail in recording.remarks.items():
                remarks[kind].append(listing.entries[row].record + (f" ({detail})" if detail else ""))
    if problems:
        raise PcgError("\n".join([f"{len(problems)} of the corpus's recordings cannot be read:", *problems]))
    listing = with_duplicates_grouped(listing, hashes)
    (folder / "hashes.json").write_text(json.dumps(hashes, indent=0))
    columns = ("record", "population", "label", "clean", "group", "subject", "site")
    table = pd.DataFrame({name: [getattr(entry, name) for entry in listing.entries] for name in columns})
    table["subject_label"] = _subject_labels(listing.entries)
    table["samples"] = lengths
    facts = pd.DataFrame([entry.facts for entry in listing.entries]).fillna("")
    facts.assign(record=table["record"]).to_parquet(folder / "facts.parquet")
    table.to_parquet(folder / "records.parquet")
    for source, by_row in annotations.items():
        spans.to_table(by_row).to_parquet(folder / f"states_{source}.parquet")
    notes = listing.notes + [note for kind, records in remarks.items() for note in counted(kind, records)]
    about = {"name": listing.name, "simulated": listing.simulated, "notes": notes, "meaning": listing.meaning}
    (folder / "about.json").write_text(json.dumps(about, indent=1))


def _subject_labels(entries: list[Entry]) -> list[int]:
    found: dict[str, set[int]] = defaultdict(set)
    for entry in entries:
        found[entry.subject].add(entry.label)
    implied = {
        subject: next((label for label in (ABNORMAL, NORMAL) if subject and label in labels), UNLABELLED)
        for subject, labels in found.items()
    }
    return [implied[e.subject] if e.subject_label is None else e.subject_label for e in entries]


def _load(entry: Entry) -> Recording | str:
    try:
        return entry.load()
    except PcgError as error:
        return str(error)


@dataclass(frozen=True)
class Clip:
    """Calling it reads one recording. Small enough to send to a worker."""

    path: Path
    start: int
    samples: int

    def __call__(self) -> Signal:
        return read_values(self.path, self.start, self.samples)


class Corpus:
    """What `write_corpus` wrote. Recordings are known by their row in `records`."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.records = pd.read_parquet(folder / "records.parquet")
        self.about: dict[str, Any] = json.loads((folder / "about.json").read_text())
        if "subject" not in self.records:  # Written by release 0.1.
            self.records = self.records.assign(subject="", site="", subject_label=UNLABELLED)
            self.about["meaning"] = Listing.meaning

    def facts(self) -> pd.DataFrame:
        """What else the corpus tells of each recording, as text."""
        path = self.folder / "facts.parquet"
        return pd.read_parquet(path) if path.exists() else self.records[["record"]]

    def clips(self) -> list[Clip]:
        samples = self.records["samples"].to_numpy()
        starts = np.cumsum(samples) - samples
        path = self.folder / "audio.npy"
        return [Clip(path, start, n) for start, n in zip(starts.tolist(), samples.tolist(), strict=True)]

    def hashes(self) -> list[str]:
        """The `samples_hash` of each recording. Releases 0.1 and 0.2 stored none."""
        path = self.folder / "hashes.json"
        return json.loads(path.read_text()) if path.exists() else [samples_hash(c()) for c in self.clips()]

    def annotations(self, source: str) -> dict[int, Segmentation]:
        """The annotated states by row; empty if the corpus has none from `source`."""
        path = self.folder / f"states_{source}.parquet"
        return spans.from_table(pd.read_parquet(path)) if path.exists() else {}


def repeated_records(corpus: Corpus, other: Corpus) -> dict[str, str]:
    """Each record of `corpus` that has the samples of one in `other`, with that one's name."""
    theirs = dict(zip(other.hashes(), other.records["record"], strict=True))
    ours = zip(corpus.records["record"], corpus.hashes(), strict=True)
    return {record: theirs[digest] for record, digest in ours if digest and digest in theirs}
