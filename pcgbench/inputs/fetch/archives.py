"""Unpacking zip archives within a folder and within a size limit."""

import shutil
import stat
import sys
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath

from tqdm import tqdm

from pcgbench.errors import PcgError
from pcgbench.storage.files import write_error

MAX_BYTES = 4 << 30
MAX_MEMBERS = 100_000

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError)


def members(archive: Path) -> list[zipfile.ZipInfo]:
    """The table of contents."""
    with _opened(archive) as opened:
        return opened.infolist()


def is_whole(archive: Path) -> bool:
    """Whether `archive` is a zip that `unpack` accepts and whose members all match their checksums."""
    try:
        with _opened(archive) as opened:
            _check_size(archive, opened.infolist())
            for member in opened.infolist():
                _safe_name(archive, member)
            return opened.testzip() is None
    except PcgError:
        return False


def unpack(
    archive: Path, folder: Path, *, wanted: Callable[[PurePosixPath], bool] = lambda name: True
) -> None:
    """Write the `wanted` files under `folder`. An unsafe archive is refused before anything is written."""
    with _opened(archive) as opened:
        named = [(member, _safe_name(archive, member)) for member in opened.infolist()]
        files = [(member, name) for member, name in named if not _is_folder(member) and wanted(name)]
        _check_size(archive, [member for member, _ in files])
        interval_s = 0.2 if sys.stderr.isatty() else 15
        for member, name in tqdm(files, desc=f"unpacking {archive.name}", mininterval=interval_s):
            target = folder / name
            try:
                target.parent.mkdir(parents=True, exist_ok=True)
                # zipfile stops at the stated size, so the sum checked above is a true bound.
                with opened.open(member) as source, target.open("wb") as sink:
                    shutil.copyfileobj(source, sink)
            except OSError as error:
                raise write_error(target, error) from error


def leads_outside(name: str) -> bool:
    """Whether a file of this relative name could land outside the folder that it is written under."""
    path = PurePosixPath(name.replace("\\", "/"))
    return path.is_absolute() or ".." in path.parts or ":" in name


@contextmanager
def _opened(archive: Path) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(archive) as opened:
            yield opened
    except _DAMAGE as error:
        raise PcgError(
            f"{archive}: not a whole zip archive ({error}). Delete it, then copy or download it again."
        ) from error
    except OSError as error:
        raise PcgError(f"{archive}: cannot be read ({error.strerror}). Check the path.") from error


def _is_folder(member: zipfile.ZipInfo) -> bool:
    return member.filename.endswith(("/", "\\"))


def _safe_name(archive: Path, member: zipfile.ZipInfo) -> PurePosixPath:
    name = PurePosixPath(member.filename.replace("\\", "/"))
    if leads_outside(member.filename):
        fault = "would land outside the folder"
    elif stat.S_ISLNK(member.external_attr >> 16):
        fault = "is a link"
    elif member.flag_bits & 1:
        fault = "is encrypted"
    elif member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        # zipfile inflates the other methods without a bound on memory.
        fault = "is compressed by an unusual method"
    else:
        return name
    raise PcgError(f"{archive}: refused, because {member.filename!r} {fault}. Use the original archive.")


def _check_size(archive: Path, files: list[zipfile.ZipInfo]) -> None:
    size = sum(member.file_size for member in files)
    if size > MAX_BYTES or len(files) > MAX_MEMBERS:
        raise PcgError(
            f"{archive}: refused, because it unpacks to {size >> 20} MB in {len(files)} files; the limits "
            f"are {MAX_BYTES >> 20} MB and {MAX_MEMBERS} files. Use the original archive."
        )
