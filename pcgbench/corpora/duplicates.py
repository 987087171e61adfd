"""Recordings with equal samples, which would score themselves if they lay on two sides of a split."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from pcgbench.corpora.listing import Entry, Listing
from pcgbench.errors import PcgError
from pcgbench.inputs.text import counted, raise_problems
from pcgbench.parallel import parallel_map
from pcgbench.types import ABNORMAL, NORMAL, Signal


def samples_hash(signal: Signal) -> str:
    """Equal whatever the file's name or lossless format. Empty for silence, which is nobody's copy."""
    return hashlib.sha256(signal.astype("<f4").tobytes()).hexdigest()[:32] if signal.any() else ""


def with_duplicates_grouped(listing: Listing, hashes: Sequence[str]) -> Listing:
    """The groups that share a recording become one, and a note names the copies. Their labels must agree."""
    alike: dict[str, list[Entry]] = defaultdict(list)
    for entry, digest in zip(listing.entries, hashes, strict=True):
        alike[digest].append(entry)
    sets = [entries for digest, entries in alike.items() if digest and len(entries) > 1]
    by_label = [{entry.label: entry.file or entry.record for entry in entries} for entries in sets]
    raise_problems(
        [
            f"{files[NORMAL]}: is labelled normal, but has the same samples as {files[ABNORMAL]}, which is "
            "labelled abnormal. Remove the one whose label is wrong."
            for files in by_label
            if NORMAL in files and ABNORMAL in files
        ]
    )
    merged = merged_names([entry.group for entry in entries] for entries in sets)
    names = [" = ".join(entry.record for entry in entries) for entries in sets]
    return replace(
        listing,
        entries=[replace(entry, group=merged.get(entry.group, entry.group)) for entry in listing.entries],
        notes=listing.notes + counted("Warning: copies, with equal samples, each kept in one group", names),
    )


def checked_for_duplicates(listing: Listing) -> Listing:
    """`with_duplicates_grouped`, for a corpus that is not being stored. It reads all the audio."""
    return with_duplicates_grouped(listing, list(parallel_map(_hash, listing.entries)))


def _hash(entry: Entry) -> str:
    try:
        return samples_hash(entry.load().signal)
    except PcgError:  # Damaged files are named together when the corpus is stored.
        return ""


def merged_names(links: Iterable[Sequence[str]]) -> dict[str, str]:
    """For each name in `links`, the least of those that any chain of links joins it to."""
    joined: dict[str, set[str]] = {}
    for names in links:
        merged = set().union(*(joined.get(name, {name}) for name in names))
        joined |= dict.fromkeys(merged, merged)
    return {name: min(names, key=lambda name: (len(name), name)) for name, names in joined.items()}
