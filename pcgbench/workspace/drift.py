"""Noticing that a workspace's copy of the library is not the one that is running."""

import filecmp
import re
from pathlib import Path

from pcgbench import __version__

LIBRARY = Path(__file__).resolve().parents[1]


def workspace_around(folder: Path) -> Path | None:
    """The workspace or checkout that `folder` lies in."""
    marks = ("params.yaml", "dvc.yaml", "pcgbench/__init__.py")
    folder = folder.resolve()
    return next((p for p in (folder, *folder.parents) if all((p / mark).is_file() for mark in marks)), None)


def version_of(workspace: Path) -> str:
    text = (workspace / "pcgbench/__init__.py").read_text(encoding="utf-8", errors="replace")
    found = re.search(r"""^__version__ = ["'](.+?)["']""", text, re.MULTILINE)
    return found[1] if found else "0"


def is_newer(version: str) -> bool:
    """Than the running library."""
    theirs, ours = ([int(part) for part in re.findall(r"\d+", each)[:3]] for each in (version, __version__))
    return theirs > ours


def drift_warning(folder: Path) -> str | None:
    """What to tell a user whose workspace, at or above `folder`, holds another library than this."""
    try:
        workspace = workspace_around(folder)
        if workspace is None or (workspace / "pcgbench").resolve() == LIBRARY:
            return None
        version, changed = version_of(workspace), _differing(workspace / "pcgbench")
    except OSError:  # Such as a parent folder that may not be read; no command should fail for that.
        return None
    if version != __version__:
        remedy = f"Install pcgbench {version}." if is_newer(version) else "Run: pcgbench upgrade"
        return (
            f"the workspace {workspace} holds pcgbench {version}, which its stages run, "
            f"but this is the installed {__version__}. {remedy}"
        )
    if not changed:
        return None
    files = f"pcgbench/{changed[0]}" + (f" and {len(changed) - 1} more" if changed[1:] else "")
    return (
        f"the library in {workspace} differs from the installed one, which this is, in {files}. "
        "To use the workspace's, run `python -m pcgbench` there. If you made no such edit: pcgbench upgrade"
    )


def _differing(copy: Path) -> list[str]:
    names = {
        path.relative_to(library).as_posix()
        for library in (copy, LIBRARY)
        for pattern in ("**/[!.]*.py", "weights/*.npz", "weights/*.zip")
        for path in library.glob(pattern)
    }
    shipped = sorted(name for name in names if not name.startswith("_template/") and "/." not in name)
    _, unlike, missing = filecmp.cmpfiles(copy, LIBRARY, shipped)
    return unlike + missing
