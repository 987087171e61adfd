"""Finding the recordings among files and folders, and naming each apart from the others."""

import os
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain, count, takewhile
from pathlib import Path

AUDIO_SUFFIXES = frozenset(
    {".wav", ".wave", ".flac", ".ogg", ".oga", ".opus", ".mp3", ".aif", ".aiff", ".aifc", ".caf"}
    | {".m4a", ".aac", ".webm"}
)


@dataclass(frozen=True)
class AudioFile:
    """`record` is the stem. `unique_name` is too, unless another file shares it.

    Then it is a relative POSIX path without extension, safe to write under an output folder.
    """

    path: Path
    record: str
    unique_name: str


@dataclass(frozen=True)
class Found:
    """`problems` are messages about paths that gave nothing; `skipped` are macOS `._` companions."""

    files: list[AudioFile] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    skipped: list[Path] = field(default_factory=list)


def find_audio(paths: Iterable[Path | str]) -> Found:
    """Each file named, whatever its extension, and the audio under each folder, in a fixed order."""
    found = Found()
    chosen: dict[Path, Path] = {}
    for given in map(Path, paths):
        for path in _candidates(given, found.problems):
            if path.name.startswith("._"):
                found.skipped.append(path)
            else:
                # Links to one file stay apart: content-addressed stores keep equal recordings that way.
                chosen.setdefault(path.parent.resolve() / path.name, path)
    files = list(chosen.values())
    names = _unique_names(files)
    found.files.extend(AudioFile(path, path.stem, name) for path, name in zip(files, names, strict=True))
    return found


def name_key(name: str) -> str:
    """Equal for names that some disk or spreadsheet takes for the same."""
    return unicodedata.normalize("NFC", name).casefold()


def walk(folder: Path, problems: list[str]) -> Iterator[Path]:
    """Every file under `folder` by name, without entering hidden folders or any folder twice."""
    pending, seen = [folder], set()
    while pending:
        current = pending.pop()
        try:
            if (real := current.resolve()) in seen:
                continue
            seen.add(real)
            with os.scandir(current) as scan:
                children = sorted((entry.name, _is_folder(entry)) for entry in scan)
        except OSError as error:
            problems.append(f"{current}: the folder cannot be read ({error.strerror}). Check permissions.")
            continue
        yield from (current / name for name, is_folder in children if not is_folder)
        pending += [current / name for name, is_folder in children[::-1] if is_folder and name[0] != "."]


def _is_folder(entry: os.DirEntry[str]) -> bool:
    try:
        return entry.is_dir()
    except OSError:  # A link to itself.
        return False


def _candidates(given: Path, problems: list[str]) -> list[Path]:
    try:
        given.stat()
    except OSError as error:
        problems.append(f"{given}: {str(error.strerror).lower()}. Check the path.")
        return []
    if not given.is_dir():
        return [given]
    known = len(problems)
    audio = [path for path in walk(given, problems) if path.suffix.lower() in AUDIO_SUFFIXES]
    if len(problems) == known and all(path.name.startswith("._") for path in audio):
        problems.append(f"{given}: no audio in this folder. Looked for WAV, FLAC, OGG, MP3, AIFF and M4A.")
    return audio


def _unique_names(files: list[Path]) -> list[str]:
    stems = Counter(name_key(path.stem) for path in files)
    # Not `resolve`: names should follow the folders that the user sees, not the targets of links.
    parents = {
        path: Path(os.path.normpath(path.absolute())).parent.parts[1:]
        for path in files
        if stems[name_key(path.stem)] > 1
    }
    levels = zip(*parents.values(), strict=False)
    shared = len(list(takewhile(lambda names: len(set(names)) == 1, levels)))
    plain = ["/".join((*parents.get(path, ())[shared:], path.stem)) for path in files]
    uses = Counter(map(name_key, plain))
    taken = {key for key, times in uses.items() if times == 1}
    names = []
    for path, name in zip(files, plain, strict=True):
        if uses[name_key(name)] > 1:
            base = f"{name}_{path.suffix[1:].lower()}"
            options = chain([base], (f"{base}_{number}" for number in count(2)))
            name = next(option for option in options if name_key(option) not in taken)
            taken.add(name_key(name))
        names.append(name)
    return names
