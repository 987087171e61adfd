"""A corpus that is given as a zip."""

import hashlib
from pathlib import Path

from pcgbench.inputs.fetch import archives
from pcgbench.storage.files import atomic_folder

UNPACKED_PREFIX = "unpacked-"


def is_zip(path: Path) -> bool:
    return path.suffix.lower() == ".zip" and path.is_file()


def contents_key(archive: Path) -> bytes:
    """Equal for archives with the same files, without reading those."""
    return ascii([(file.filename, file.CRC) for file in archives.members(archive)]).encode()


def unzipped(path: Path, raw_dir: Path) -> Path:
    """`path`, or if it is a zip, a folder of its name under `raw_dir` into which it is unpacked once."""
    if not is_zip(path):
        return path
    folder = raw_dir / f"{UNPACKED_PREFIX}{hashlib.sha256(contents_key(path)).hexdigest()[:8]}" / path.stem
    if not folder.is_dir():
        with atomic_folder(folder) as partial:
            archives.unpack(path, partial, wanted=lambda name: "__MACOSX" not in name.parts)
    return folder
