"""Writing files so that an interruption never leaves one that looks complete."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pcgbench.errors import PcgError


@contextmanager
def atomic_file(path: Path) -> Iterator[Path]:
    """Yield a temporary name beside `path`, and rename it to `path` once the block succeeds."""
    partial = path.with_name(f".{uuid.uuid4().hex[:12]}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield partial
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise write_error(path, error) from error


@contextmanager
def atomic_folder(path: Path) -> Iterator[Path]:
    """Yield an empty hidden folder, and move it to `path` once the block succeeds.

    Git and DVC ignore its name. That is fixed, so the next attempt clears what a killed one left.
    """
    partial = path.with_name(f".{path.name}.partial")
    try:
        shutil.rmtree(partial, ignore_errors=True)
        (partial / "new").mkdir(parents=True)
        yield partial / "new"
        if path.exists():
            shutil.move(path, partial / "old")
        shutil.move(partial / "new", path)
    except OSError as error:
        raise write_error(path, error) from error
    finally:
        shutil.rmtree(partial, ignore_errors=True)


def write_text(path: Path, text: str) -> None:
    """Replace `path` with `text` in UTF-8, all at once."""
    with atomic_file(path) as partial:
        partial.write_text(text, encoding="utf-8", newline="\n")


def write_error(path: Path, error: OSError) -> PcgError:
    """The message for a failed write."""
    cause = os.strerror(error.errno) if error.errno else str(error)
    return PcgError(f"{path}: cannot be written ({cause}). Check free space and permissions, then run again.")
