"""Somewhere for numba and matplotlib to cache, when the install and the home folder are read-only."""

import os
import stat
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

_SYSTEM_TEMPORARY = "/tmp"


def provide_caches() -> None:
    """Send each cache that cannot be written to a temporary folder, or do without.

    numba refuses even to define a cached function that has no such place: ours, librosa's or a user's. This
    acts through the environment, so it imports neither library, and child processes inherit it.
    """
    home = Path(os.path.expanduser("~"))  # noqa: PTH111 (Path.home() raises for a user who has none)
    cache = Path(os.environ.get("XDG_CACHE_HOME") or home / ".cache")
    config = Path(os.environ.get("XDG_CONFIG_HOME") or home / ".config")
    numba, matplotlib = {
        "darwin": (home / "Library/Caches/numba", [home / ".matplotlib"]),
        "win32": (home / "AppData/Local/numba", [home / ".matplotlib"]),
    }.get(sys.platform, (cache / "numba", [cache / "matplotlib", config / "matplotlib"]))
    _redirect("MPLCONFIGDIR", matplotlib)
    if not _redirect("NUMBA_CACHE_DIR", [numba]) or os.environ.get("NUMBA_CACHE_LOCATOR_CLASSES"):
        _make_caching_optional()
    elif "numba" in sys.modules:
        sys.modules["numba"].config.reload_config()


def _redirect(variable: str, defaults: list[Path]) -> bool:
    """Whether the library that reads `variable` now has somewhere to write."""
    given = os.environ.get(variable)
    if all(map(_can_write, [Path(given)] if given else defaults)):
        return True
    if folder := _private_folder():
        os.environ[variable] = str(folder / defaults[0].name)
    return folder is not None


def _can_write(folder: Path) -> bool:
    # By trying, as permissions say nothing of a full disk or a quota.
    try:
        nearest = next(path for path in (folder, *folder.parents) if path.exists())
        with tempfile.TemporaryFile(dir=nearest, buffering=0) as file:
            file.write(b"0")
    except (OSError, StopIteration):
        return False
    return True


def _private_folder() -> Path | None:
    """A folder that later runs find again. numba executes what it holds, so nobody else may write to it."""
    if not hasattr(os, "getuid"):
        return None
    for parent in filter(None, (os.environ.get("TMPDIR"), _SYSTEM_TEMPORARY)):
        folder = Path(parent).absolute() / f"pcgbench-cache-{os.getuid()}"
        with suppress(OSError):
            folder.mkdir(mode=0o700, exist_ok=True)
            found = folder.lstat()
            is_private = stat.S_ISDIR(found.st_mode) and not found.st_mode & 0o022
            if is_private and found.st_uid == os.getuid() and _can_write(folder):
                return folder
    return None


def _make_caching_optional() -> None:
    from numba.core.dispatcher import Dispatcher
    from numba.np.ufunc.ufuncbuilder import UFuncDispatcher

    def if_possible(enable: Callable[[Any], None]) -> Callable[[Any], None]:
        def attempt(dispatcher: Any) -> None:
            with suppress(RuntimeError):
                enable(dispatcher)

        return attempt

    kinds: tuple[Any, ...] = (Dispatcher, UFuncDispatcher)
    for kind in kinds:
        kind.enable_caching = if_possible(kind.enable_caching)
