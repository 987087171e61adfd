"""Finding the recordings among files and folders, and naming each apart from the others."""

import os
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, count, takewhile
from pathlib import Path

from pcgbench.inputs.audio.signatures import HEAD_BYTES, is_recording

AUDIO_SUFFIXES = frozenset(
    {".wav", ".wave", ".flac", ".ogg", ".oga", ".opus", ".mp3", ".aif", ".aiff", ".aifc", ".caf"}
    | {".w64", ".rf64", ".au", ".snd", ".mp2", ".spx", ".wv", ".ape", ".gsm", ".ac3", ".qcp", ".dss"}
    | {".m4a", ".m4b", ".m4r", ".aac", ".3ga", ".amr", ".awb", ".wma", ".weba", ".mka"}
    | {".mp4", ".m4v", ".mov", ".3gp", ".3gpp", ".3g2", ".webm", ".mkv", ".avi", ".wmv", ".asf", ".flv"}
    | {".ogv", ".mpg", ".mpeg", ".mts", ".m2ts"}
)
# What corpora keep beside their recordings by the thousand, and so is not worth opening.
_NEVER_AUDIO = frozenset({".hea", ".tsv", ".csv", ".txt", ".json", ".mat", ".png", ".jpg"})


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
    """`problems` are messages about paths that gave nothing; `skipped` are macOS `._` companions.

    `others` are the remaining files in the folders: no audio by their extension or their first bytes.
    """

    files: list[AudioFile] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    skipped: list[Path] = field(default_factory=list)
    others: list[Path] = field(default_factory=list)


def find_audio(paths: Iterable[Path | str]) -> Found:
    """Each file named, whatever its extension, and the audio under each folder, in a fixed order."""
    found = Found()
    chosen: dict[Path, Path] = {}
    for given in map(Path, paths):
        for path in _candidates(given, found):
            if path.name.startswith("._"):
                found.skipped.append(path)
            else:
                # Links to one file stay apart: content-addressed stores keep equal recordings that way.
                chosen.setdefault(path.parent.resolve() / path.name, path)
    files = list(chosen.values())
    found.others[:] = [
        path for path in dict.fromkeys(found.others) if path.parent.resolve() / path.name not in chosen
    ]
    names = _unique_names(files)
    found.files.extend(AudioFile(path, path.stem, name) for path, name in zip(files, names, strict=True))
    return found


def name_key(name: str) -> str:
    """Equal for names that some disk or spreadsheet takes for the same."""
    return unicodedata.normalize("NFC", name).casefold()


def folders_of(path: Path) -> tuple[str, ...]:
    """The folders that lead to `path`, as the user sees them, and not the targets of links."""
    return Path(os.path.normpath(path.absolute())).parent.parts[1:]


def below_shared(paths: Sequence[tuple[str, ...]], keep: int = 0) -> list[tuple[str, ...]]:
    """`paths` without the folders that all begin with, but with at least `keep` each."""
    shared = len(list(takewhile(lambda names: len(set(names)) == 1, zip(*paths, strict=False))))
    shared = max(0, min(shared, min(map(len, paths), default=0) - keep))
    return [path[shared:] for path in paths]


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


def _candidates(given: Path, found: Found) -> list[Path]:
    problems = found.problems
    try:
        given.stat()
    except OSError as error:
        problems.append(f"{given}: {str(error.strerror).lower()}. Check the path.")
        return []
    if not given.is_dir():
        return [given]
    known = len(problems)
    files = list(walk(given, problems))
    chosen = set(filter(_is_audio, files))
    # A WFDB record counts once: as its audio file if it has one, and otherwise as its header.
    bare = {path.with_suffix("") for path in files if path.suffix.lower() == ".dat"}
    bare -= {path.with_suffix("") for path in chosen}
    headers = {path for path in files if path.suffix.lower() == ".hea" and path.with_suffix("") in bare}
    chosen |= headers
    read = chosen | {path.with_suffix(suffix) for path in headers for suffix in (".dat", ".DAT")}
    audio = [path for path in files if path in chosen]
    found.others.extend(path for path in files if path not in read and not path.name.startswith("."))
    if len(problems) == known and all(path.name.startswith("._") for path in audio):
        problems.append(f"{given}: no audio in this folder. Check the path, or export the recordings as WAV.")
    return audio


def _is_audio(path: Path) -> bool:
    if path.suffix.lower() in AUDIO_SUFFIXES:
        return True
    if path.suffix.lower() in _NEVER_AUDIO or path.name.startswith("."):
        return False
    try:
        if not path.is_file():  # Opening a pipe would wait for ever.
            return False
        with path.open("rb") as file:
            return is_recording(file.read(HEAD_BYTES))
    except OSError:
        return False


def _unique_names(files: list[Path]) -> list[str]:
    stems = Counter(name_key(path.stem) for path in files)
    alike = [path for path in files if stems[name_key(path.stem)] > 1]
    parents = dict(zip(alike, below_shared(list(map(folders_of, alike))), strict=True))
    plain = ["/".join((*parents.get(path, ()), path.stem)) for path in files]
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
