"""Finding a copy of the 2016 corpus, unpacking it if it is zipped, and downloading it if there is none."""

import hashlib
import os
import shutil
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

from pcgbench.corpora.public.physionet import is_appendix
from pcgbench.corpora.unzipped import contents_key
from pcgbench.errors import PcgError
from pcgbench.inputs.fetch import archives
from pcgbench.inputs.fetch.download import DownloadError, download_first
from pcgbench.storage.files import atomic_folder

# The corpus comes in two parts, known here by the names of PhysioNet's archives.
_AUDIO, _ANNOTATIONS = _PARTS = ("training.zip", "annotations.zip")
# Enough for the folders that `wget -r` makes, two levels below the one given.
_MAX_DEPTH = 7
# PhysioNet's own server is many times slower than its open bucket. A user's own address has no stand-in.
_FASTER = {
    "https://physionet.org/files/challenge-2016/1.0.0": (
        "https://physionet-open.s3.amazonaws.com/challenge-2016/1.0.0",
    )
}


def locate_physionet(given: Path | None, *, raw_dir: Path, base_url: str) -> Path:
    """A folder for `list_physionet`: from `given`, or else from `raw_dir`, or else from `base_url`.

    Archives are downloaded and unpacked into `raw_dir`, and nothing else is written to.
    """
    if given is None:
        parts = _find_parts(raw_dir)
        for part in _PARTS:
            if part not in parts:
                parts[part] = _fetch(part, raw_dir, base_url)
    else:
        parts = _given_parts(given.expanduser())
    audio, annotations = parts[_AUDIO], parts[_ANNOTATIONS]
    if audio.is_dir() and annotations.is_dir():
        return Path(os.path.commonpath([audio.absolute(), annotations.absolute()]))
    return _assemble(parts, raw_dir)


def is_physionet_zip(archive: Path) -> bool:
    """Whether `archive` holds the 2016 corpus or either of its parts, and not just one database."""
    parts = _parts_in(archive)
    names = (member.filename for member in archives.members(archive))
    return _ANNOTATIONS in parts or (bool(parts) and any("training-b" in name for name in names))


def _given_parts(given: Path) -> dict[str, Path]:
    if not given.exists():
        raise PcgError(f"{given}: no such file or folder. Correct DATA= or PCGBENCH_DATA.")
    parts = _find_parts(given) if given.is_dir() else dict.fromkeys(_parts_in(given), given)
    if len(parts) == 1:
        # One part was named, and the other lies beside it.
        (missing,) = set(_PARTS) - set(parts)
        beside = given.resolve().with_name(missing)
        if beside.is_file():
            parts |= dict.fromkeys(_parts_in(beside) - set(parts), beside)
        else:
            parts = _find_parts(beside.with_suffix("")) | parts
    if absent := [part for part in _PARTS if part not in parts]:
        raise PcgError(
            f"{given}: lacks {' and '.join(absent)} of the PhysioNet 2016 corpus, zipped or unpacked. "
            "Put both in one folder and give that folder, or give the zip of the whole project. "
            "For a corpus of your own, set corpus.source in params.yaml instead."
        )
    return parts


def _find_parts(top: Path) -> dict[str, Path]:
    """The shallowest folder, or failing that archive, with each part."""
    parts: dict[str, Path] = {}
    zips = []
    for folder, names in _folders(top):
        if "training-a" in names and any((folder / "training-a").glob("a*.wav")):
            parts.setdefault(_AUDIO, folder)
        if any(map(is_appendix, names)):
            parts.setdefault(_ANNOTATIONS, folder)
        if len(parts) == len(_PARTS):
            return parts
        zips += [folder / name for name in names if name.lower().endswith(".zip")]
    for archive in zips:
        if len(parts) == len(_PARTS):
            break
        try:
            parts = dict.fromkeys(_parts_in(archive), archive) | parts
        except PcgError:
            # Only damage to one of the corpus's own archives is of concern.
            if archive.name in _PARTS or "2016" in archive.name:
                raise
    return parts


def _folders(top: Path) -> Iterator[tuple[Path, list[str]]]:
    """Each folder and the visible names in it, level by level."""
    level, seen = [top], set()
    for _ in range(_MAX_DEPTH + 1):
        below = []
        for folder in level:
            with suppress(OSError), os.scandir(folder) as scan:
                if (real := folder.resolve()) not in seen:
                    seen.add(real)
                    entries = {entry.name: entry for entry in scan if not entry.name.startswith(".")}
                    yield folder, sorted(entries)
                    below += [folder / name for name in sorted(entries) if entries[name].is_dir()]
        level = below


def _parts_in(archive: Path) -> set[str]:
    names = [PurePosixPath(member.filename.replace("\\", "/")) for member in archives.members(archive)]
    parts = {name.name for name in names if name.name in _PARTS}
    if any(name.match("training-a/a*.wav") for name in names):
        parts.add(_AUDIO)
    if any(is_appendix(name.name) for name in names):
        parts.add(_ANNOTATIONS)
    return parts


def _fetch(part: str, raw_dir: Path, base_url: str) -> Path:
    base_url = base_url.rstrip("/")
    urls = [f"{base}/{part}" for base in (*_FASTER.get(base_url, ()), base_url)]
    try:
        download_first(urls, raw_dir / part, is_whole=archives.is_whole)
    except DownloadError as error:
        raise PcgError(
            f"{error}\nTo use a copy of the corpus instead ({' and '.join(_PARTS)}, zipped or unpacked), "
            f"run `make repro DATA=path`, set PCGBENCH_DATA=path, or put it in {raw_dir}."
        ) from error
    return raw_dir / part


def _assemble(parts: dict[str, Path], raw_dir: Path) -> Path:
    """One folder with both parts, named after its sources so that another copy never passes for it."""
    sources = {source: Path(part).stem for part, source in sorted(parts.items())}
    identity = hashlib.sha256()
    for source in sources:
        if source.is_dir():
            identity.update(os.fsencode(source.resolve()))
        else:
            identity.update(contents_key(source))
    root = raw_dir / f"physionet2016-{identity.hexdigest()[:8]}"
    if root.is_dir():
        return root
    with atomic_folder(root) as partial:
        for source, name in sources.items():
            if source.is_dir():
                _link(source, partial / name)
            else:
                archives.unpack(source, partial / name, wanted=_is_needed)
        # The archive of the whole project may hold a part only as another archive.
        for part, source in _find_parts(partial).items():
            if source.is_file():
                archives.unpack(source, partial / f"inner-{Path(part).stem}", wanted=_is_needed)
    return root


def _link(source: Path, target: Path) -> None:
    """Link the corpus's own folders and tables only: `source` may also hold `target`."""
    target.mkdir()
    for child in source.resolve().iterdir():
        if is_appendix(child.name):
            shutil.copyfile(child, target / child.name)
        elif child.is_dir() and child.name.startswith(("training-", "hand_", "springer", "updated")):
            try:
                (target / child.name).symlink_to(child, target_is_directory=True)
            except OSError:  # Windows and some network disks have no links.
                shutil.copytree(child, target / child.name)


def _is_needed(name: PurePosixPath) -> bool:
    if {"validation", "__MACOSX"} & set(name.parts):
        return False
    return name.suffix in (".wav", ".csv", ".mat") or name.name in ("SHA256SUMS", *_PARTS)
