"""Matching a table's names to recordings, each written with more or fewer of its folders."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import takewhile
from typing import Generic, TypeVar

from pcgbench.inputs.audio.discovery import AUDIO_SUFFIXES, name_key
from pcgbench.inputs.tables.answers import without_audio_suffix
from pcgbench.inputs.text import other_readings

Value = TypeVar("Value")


@dataclass(frozen=True)
class _Name:
    """`written` is the stem in its own letter case."""

    folders: tuple[str, ...]
    file: str
    stem: str
    written: str
    absolute: bool

    @classmethod
    def of(cls, text: str) -> "_Name":
        path = text.replace("\\", "/").replace("\xa0", " ")
        *folders, last = [part for part in path.split("/") if part not in ("", ".", "..")] or [""]
        file = stem = name_key(last)
        while (shorter := without_audio_suffix(stem).strip()) != stem:
            stem = shorter
        # `predict` and a corpus write x_wav and x_flac where a folder holds both.
        bare, _, suffix = stem.rpartition("_")
        if bare and f".{suffix}" in AUDIO_SUFFIXES:
            file, stem = f"{bare}.{suffix}", bare
        absolute = path.startswith("/") or path[1:3] == ":/"
        return cls(tuple(map(name_key, folders)), file, stem, without_audio_suffix(last), absolute)


class NameIndex(Generic[Value]):
    """Finds among `named` what a name can mean, with or without its extension, in any letter case."""

    def __init__(self, named: Mapping[str, Value]) -> None:
        self._by_stem: dict[str, list[tuple[_Name, Value]]] = defaultdict(list)
        for text, value in named.items():
            name = _Name.of(text)
            self._by_stem[name.stem].append((name, value))

    def match(self, text: str, home: tuple[str, ...] = (), *, encoding_guessed: bool = False) -> list[Value]:
        """Those that fit `text` best. `home` holds the folders of the table that `text` stands in.

        The names that are known settle an unknown code page.
        """
        readings = other_readings(text) if encoding_guessed and not text.isascii() else [text]
        home = tuple(map(name_key, home))
        ranked = [
            (_rank(name, wanted, home), value)
            for wanted in dict.fromkeys(map(_Name.of, readings))
            for name, value in self._by_stem.get(wanted.stem, ())
            if _fits(name, wanted, home)
        ]
        best = max((rank for rank, _ in ranked), default=None)
        return list(dict.fromkeys(value for rank, value in ranked if rank == best))


def _fits(name: _Name, wanted: _Name, home: tuple[str, ...]) -> bool:
    """One's folders end the other's. A path from another machine need only agree in its last, if any."""
    moved = name.absolute or wanted.absolute
    depth = min(len(name.folders), len(wanted.folders), 1 if moved else len(name.folders))
    return not depth or name.folders[-depth:] == wanted.folders[-depth:] or (moved and name.folders == home)


def _rank(name: _Name, wanted: _Name, home: tuple[str, ...]) -> tuple[int, ...]:
    """The same folders win, then most in common, then none that differs, then the extension and the case."""
    shared = _shared(name.folders, (*home, *wanted.folders))
    same = bool(wanted.folders) and name.folders == wanted.folders
    return same, shared, shared == len(name.folders), name.file == wanted.file, name.written == wanted.written


def _shared(first: tuple[str, ...], second: tuple[str, ...]) -> int:
    """How many folders at their ends are equal."""
    return len(list(takewhile(lambda pair: pair[0] == pair[1], zip(first[::-1], second[::-1], strict=False))))
