"""Matching the names in a table to audio files."""

import os
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from pcgbench.inputs.audio.discovery import AudioFile, name_key
from pcgbench.inputs.tables.answers import without_audio_suffix
from pcgbench.inputs.text import other_readings


class AudioIndex:
    """Finds a file by its name with or without extension, and with as many of its folders as are given."""

    def __init__(self, files: Sequence[AudioFile], table_dir: Path) -> None:
        self._table_dir = _parts(table_dir)
        self._by_name: dict[str, list[tuple[AudioFile, tuple[str, ...]]]] = defaultdict(list)
        for file in files:
            folders = _parts(file.path.parent)
            for name in {file.path.name, file.record, file.record.strip()}:
                self._by_name[name_key(name)].append((file, folders))

    def match(self, name: str, *, encoding_guessed: bool = False) -> list[AudioFile]:
        """Every file that `name` could mean. The files on disk settle an unknown code page."""
        readings = other_readings(name) if encoding_guessed and not name.isascii() else [name]
        readings += [reading.replace("\xa0", " ") for reading in readings if not self._match(reading)]
        return list(dict.fromkeys(file for reading in readings for file in self._match(reading)))

    def _match(self, name: str) -> list[AudioFile]:
        path = name.replace("\\", "/")
        *folders, last = [part for part in path.split("/") if part not in ("", ".", "..")] or [""]
        given = tuple(map(name_key, folders))
        # A table may still say .wav after its recordings were converted.
        named = self._by_name.get(name_key(last)) or self._by_name.get(
            name_key(without_audio_suffix(last)), []
        )
        exact = [file for file, parts in named if parts == (*self._table_dir, *given)]
        files = (given and exact) or [file for file, parts in named if _ends_with(parts, given)]
        if exact and not given and len(files) > 1 and name.startswith(("./", ".\\")):
            files = exact
        if not files and (path.startswith("/") or path[1:3] == ":/"):
            # An absolute path from another machine: the folders below the table's must still agree.
            depth = len(self._table_dir)
            agreeing = [(len(parts), file) for file, parts in named if _ends_with(given, parts[depth:])]
            files = [file for length, file in agreeing if length == max(length for length, _ in agreeing)]
        same_case = [file for file in files if last in (file.path.name, file.record)]
        return same_case if len({file.path.parent for file in files}) == 1 and same_case else files


def _parts(folder: Path) -> tuple[str, ...]:
    return tuple(map(name_key, Path(os.path.normpath(folder.absolute())).parts[1:]))


def _ends_with(parts: tuple[str, ...], end: tuple[str, ...]) -> bool:
    return not end or parts[-len(end) :] == end
