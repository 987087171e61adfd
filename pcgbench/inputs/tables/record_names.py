"""Matching two tables' names for the same recordings, each written with more or fewer of its folders."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import takewhile

from pcgbench.inputs.audio.discovery import AUDIO_SUFFIXES, name_key
from pcgbench.inputs.tables.answers import without_audio_suffix


@dataclass(frozen=True)
class _Name:
    text: str
    folders: tuple[str, ...]
    file: str
    stem: str
    absolute: bool

    @classmethod
    def of(cls, text: str) -> "_Name":
        path = name_key(text).replace("\\", "/")
        *folders, file = [part for part in path.split("/") if part not in ("", ".", "..")] or [""]
        stem = file
        while (shorter := without_audio_suffix(stem)) != stem:
            stem = shorter
        # `predict` and a corpus write x_wav and x_flac where a folder holds both.
        bare, _, suffix = stem.rpartition("_")
        if bare and f".{suffix}" in AUDIO_SUFFIXES:
            file, stem = f"{bare}.{suffix}", bare
        return cls(text, tuple(folders), file, stem, path.startswith("/") or path[1:3] == ":/")


class NameIndex:
    """Finds among `names` those that can mean a given recording."""

    def __init__(self, names: Iterable[str]) -> None:
        self._by_stem: dict[str, list[_Name]] = defaultdict(list)
        for name in map(_Name.of, names):
            self._by_stem[name.stem].append(name)

    def match(self, text: str, home: tuple[str, ...] = ()) -> list[str]:
        """The names that fit `text` best. `home` holds the folders of the table that `text` stands in."""
        wanted = _Name.of(text)
        whole = (*map(name_key, home), *wanted.folders)
        ranks = {
            name.text: _rank(name, wanted, whole)
            for name in self._by_stem[wanted.stem]
            if _fits(name, wanted)
        }
        best = max(ranks.values(), default=None)
        return [text for text, rank in ranks.items() if rank == best]


def _fits(name: _Name, wanted: _Name) -> bool:
    """One's folders end the other's. A path from another machine need only agree in its last."""
    shared = _shared(name.folders, wanted.folders)
    elsewhere = name.absolute or wanted.absolute
    return shared == min(len(name.folders), len(wanted.folders)) or (elsewhere and shared > 0)


def _rank(name: _Name, wanted: _Name, whole: tuple[str, ...]) -> tuple[int, ...]:
    """The same folders win, then the most in common, then none that differs, then the same extension."""
    shared, same = _shared(name.folders, whole), bool(wanted.folders) and name.folders == wanted.folders
    return same, shared, shared == len(name.folders), name.file == wanted.file


def _shared(first: tuple[str, ...], second: tuple[str, ...]) -> int:
    """How many folders at their ends are equal."""
    return len(list(takewhile(lambda pair: pair[0] == pair[1], zip(first[::-1], second[::-1], strict=False))))
