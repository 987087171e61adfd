"""Unpacking zip archives within a folder and within a size limit."""

import hashlib
import shutil
import stat
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath

from pcgbench.errors import PcgError
from pcgbench.inputs.text import counted
from pcgbench.parallel import progress
from pcgbench.storage.files import atomic_folder

UNPACKED_PREFIX = "unpacked-"
MAX_BYTES = 4 << 30
MAX_MEMBERS = 100_000

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError)
_UTF8_FLAG = 0x800


def is_zip(path: Path) -> bool:
    return path.suffix.lower() == ".zip" and path.is_file()


def names_in(archive: Path) -> list[PurePosixPath]:
    with _opened(archive) as opened:
        return [PurePosixPath(member.filename.replace("\\", "/")) for member in opened.infolist()]


def encoding_warnings(archive: Path) -> list[str]:
    """A warning of the names that are not UTF-8, if there are any."""
    with _opened(archive) as opened:
        unflagged = [member for member in opened.infolist() if not member.flag_bits & _UTF8_FLAG]
    return counted(
        f"Warning: {archive.name} has names that are not UTF-8, and does not state their code page. "
        "If they are misread here, unpack it where it was made, and give the folder",
        [m.filename for m in unflagged if m.filename == m.orig_filename and not m.filename.isascii()],
    )


def is_whole(archive: Path) -> bool:
    """Whether `archive` is a zip that `unzipped` accepts and whose members all match their checksums."""
    try:
        with _opened(archive) as opened:
            _files(archive, opened)
            return opened.testzip() is None
    except PcgError:
        return False


def unzipped(path: Path, raw_dir: Path) -> Path:
    """`path`, or if it is a zip, a folder of its name under `raw_dir` into which it is unpacked once."""
    if not is_zip(path):
        return path
    with _opened(path) as opened:
        contents = ascii([(member.filename, member.CRC) for member in opened.infolist()]).encode()
        folder = raw_dir / f"{UNPACKED_PREFIX}{hashlib.sha256(contents).hexdigest()[:8]}" / path.stem
        if not folder.is_dir():
            files = _files(path, opened)
            with atomic_folder(folder) as partial:
                for member, name in progress(files, f"unpacking {path.name}", len(files)):
                    (partial / name).parent.mkdir(parents=True, exist_ok=True)
                    # zipfile stops at the stated size, so the sum that was checked is a true bound.
                    with opened.open(member) as source, (partial / name).open("wb") as sink:
                        shutil.copyfileobj(source, sink)
    return folder


def leads_outside(name: str) -> bool:
    """Whether a file of this relative name could land outside the folder that it is written under."""
    path = PurePosixPath(name.replace("\\", "/"))
    return path.is_absolute() or ".." in path.parts or ":" in name


@contextmanager
def _opened(archive: Path) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(archive) as opened:
            for member in opened.infolist():
                # zip and macOS write UTF-8 without its flag, and zipfile then takes it for code page 437.
                if not member.flag_bits & _UTF8_FLAG:
                    with suppress(UnicodeError):
                        member.filename = member.filename.encode("cp437").decode()
            yield opened
    except _DAMAGE as error:
        raise PcgError(
            f"{archive}: not a whole zip archive ({error}). Delete it, then copy or download it again."
        ) from error
    except OSError as error:
        raise PcgError(f"{archive}: cannot be read ({error.strerror}). Check the path.") from error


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


def _files(archive: Path, opened: zipfile.ZipFile) -> list[tuple[zipfile.ZipInfo, PurePosixPath]]:
    """What to unpack, and under which names. An unsafe archive is refused."""
    named = [(member, _safe_name(archive, member)) for member in opened.infolist()]
    files = [(m, name) for m, name in named if m.filename[-1:] not in "/\\" and "__MACOSX" not in name.parts]
    size = sum(member.file_size for member, _ in files)
    if size > MAX_BYTES or len(files) > MAX_MEMBERS:
        raise PcgError(
            f"{archive}: refused, because it unpacks to {size >> 20} MB in {len(files)} files; the limits "
            f"are {MAX_BYTES >> 20} MB and {MAX_MEMBERS} files. Use the original archive."
        )
    return files
