"""Bringing a workspace's code forward to the installed pcgbench, by a three-way merge in its own git."""

import re
import tempfile
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

from pcgbench import __version__
from pcgbench.errors import PcgError
from pcgbench.inputs.text import some
from pcgbench.storage.files import atomic_file
from pcgbench.workspace.drift import LIBRARY, is_newer, version_of, workspace_around
from pcgbench.workspace.git import Git
from pcgbench.workspace.shipped import last_shipped, ship
from pcgbench.workspace.yaml_merge import merge_yaml

# How alike two files must be to count as one that moved. git's own 50% loses those that were also reworked.
_MOVED = "find-renames=30%"
_UNFINISHED = ("MERGE_HEAD", "CHERRY_PICK_HEAD", "REVERT_HEAD", "rebase-merge", "rebase-apply")
_AFRESH = "make a new workspace, and copy your edits, data/, mlflow.db and mlartifacts/ into it."
_MARKER = re.compile(rb"^(<{7}|>{7}) ", re.MULTILINE)


def upgrade(folder: Path) -> Iterator[str]:
    """Upgrade the workspace around `folder`, or finish doing so. Yields what to tell the user."""
    git = _open(folder)
    base, pending = (
        last_shipped(git),
        git.attempt("rev-parse", "--verify", "MERGE_HEAD").stdout.decode().strip(),
    )
    if base is None:
        raise PcgError(
            f"{git.folder}: the commit that `pcgbench init` made is missing or was amended, so your edits "
            f"cannot be told from the old files. In a clone of pcgbench, use `git pull`. Otherwise {_AFRESH}"
        )
    is_resumed = bool(pending) and last_shipped(git, pending) == pending
    new = pending if is_resumed else _start(git, base)
    if new is None:
        yield f"{git.folder} already has the code of the installed pcgbench {__version__}."
        return
    unmerged = _unmerged(git)
    # A clean merge of its lines may still repeat a key, or put one under another.
    for path in dict.fromkeys([*unmerged, *([] if is_resumed else ["params.yaml"])]):
        yield from _settle(git, base, new, path)
    _refuse_conflicts(git, base, new)
    before = git.run("rev-parse", "--short", "HEAD")
    git.run("commit", "--message", f"Upgrade to pcgbench {__version__}")
    yield from _mentions_of_moved(git, base, new)
    yield (
        f"Upgraded {git.folder} to pcgbench {__version__}. Commit {before} holds it as it was.\n"
        "Results and runs are untouched. `dvc repro` rebuilds whatever the new code affects."
    )


def _open(folder: Path) -> Git:
    root = workspace_around(folder)
    if root is None:
        raise PcgError(f"{folder.resolve()} is not in a pcgbench workspace. Change to one, or name it.")
    if (root / "pcgbench").resolve() == LIBRARY:
        raise PcgError(
            f"{root} holds the very library that is running. In a workspace, run the installed command "
            "`pcgbench upgrade`, not `python -m pcgbench`. In a clone of pcgbench, use `git pull`."
        )
    if is_newer(version := version_of(root)):
        raise PcgError(
            f"{root} holds pcgbench {version}, and the installed {__version__} is older. Update that."
        )
    if not (root / ".git").exists():
        raise PcgError(
            f"{root} has no .git, which tells your edits from the old files. Restore it, or {_AFRESH}"
        )
    Git(root).run("rev-parse", "--git-dir")  # git's own words say best why it refuses a repository.
    return Git(root)


def _start(git: Git, base: str) -> str | None:
    """Begin to merge the installed files, and return their commit. None if they are there already."""
    states = [git.folder / git.run("rev-parse", "--git-path", name) for name in _UNFINISHED]
    if _unmerged(git) or any(state.exists() for state in states):
        raise PcgError(
            f"{git.folder} is in the middle of a merge or rebase. Finish that first: see `git status`."
        )
    if (new := ship(git, base)) is None:
        return None
    _commit_edits(git, new)
    done = git.attempt("merge", "--no-ff", "--no-commit", "--no-verify-signatures", f"-X{_MOVED}", new)
    if git.attempt("rev-parse", "--verify", "MERGE_HEAD").returncode:
        raise git.failure("merge", done)
    return new


def _commit_edits(git: Git, new: str) -> None:
    """Commit all that the merge could overwrite. Other new files, such as recordings, stay out of git."""

    def commit(message: str) -> None:
        if git.attempt("diff-index", "--cached", "--quiet", "HEAD").returncode:
            git.run("commit", "--message", message)

    commit(f"Keep what was staged before the upgrade to pcgbench {__version__}")
    git.run("add", "--update")
    arriving = set(git.paths("ls-tree", "-r", "--name-only", new)) - set(git.paths("ls-files"))
    if in_the_way := [path for path in arriving if (git.folder / path).is_file()]:
        git.run("add", "--force", "--", *in_the_way)
    commit(f"Keep the edits made before the upgrade to pcgbench {__version__}")


def _unmerged(git: Git) -> list[str]:
    return list(dict.fromkeys(line.partition("\t")[2] for line in git.paths("ls-files", "--unmerged")))


def _settle(git: Git, base: str, new: str, path: str) -> Iterator[str]:
    """Merge `path` where its kind of file leaves no doubt."""
    old, mine, theirs = (git.read(revision, path) for revision in (base, "HEAD", new))
    if old is None or mine is None or theirs is None:
        return
    if path in ("README.md", "networks/summary.csv"):
        text = mine
    elif path.endswith((".gitignore", ".dvcignore")):
        text = _merge_lines(git, old, mine, theirs, "--union")
    elif path.endswith(".yaml"):
        merged = merge_yaml(old, mine, theirs, layout=_merge_lines(git, old, mine, theirs, "--ours"))
        if merged is None or (merged[1] and path != "params.yaml"):
            return
        text, clashes = merged
        if clashes:
            yield (
                f"params.yaml keeps your {some(clashes, 20)}, which pcgbench changed too. "
                f"To see how: git diff {base[:8]} {new[:8]} params.yaml"
            )
    else:
        return
    with atomic_file(git.folder / path) as partial:
        partial.write_bytes(text)
    git.run("add", "--", path)


def _merge_lines(git: Git, old: bytes, mine: bytes, theirs: bytes, rule: str) -> bytes:
    with tempfile.TemporaryDirectory() as temporary:
        paths = [Path(temporary, name) for name in ("mine", "old", "theirs")]
        for path, text in zip(paths, (mine, old, theirs), strict=True):
            path.write_bytes(text)
        git.run("merge-file", rule, *paths)
        return paths[0].read_bytes()


def _refuse_conflicts(git: Git, base: str, new: str) -> None:
    faults = {}
    unmerged, came_from = _unmerged(git), {to: old for old, to in _moved(git, base, new).items()}
    for path in dict.fromkeys([*unmerged, *git.paths("diff-index", "--cached", "--name-only", "HEAD")]):
        file, old = git.folder / path, came_from.get(path, path)
        name = path if old == path else f"{path} (formerly {old})"
        if file.is_file() and _MARKER.search(file.read_bytes()):
            faults[name] = "you and pcgbench changed the same lines. Choose at each <<<<<<< mark"
        elif path not in unmerged:
            continue
        elif git.read(new, path) is None:
            faults[name] = "you edited it, and pcgbench no longer has it. Move your edit, then delete it"
        elif not (git.read("HEAD", path) or git.read("HEAD", old)):
            faults[name] = "you deleted it, and pcgbench changed it. Keep it, or delete it again"
        else:
            faults[name] = f"you and pcgbench both changed it. Keep this, or `git checkout MERGE_HEAD {path}`"
    if faults:
        raise PcgError(
            "\n".join(
                [
                    f"The upgrade of {git.folder} needs your decision on:",
                    *(f"  {name}: {fault}." for name, fault in faults.items()),
                    "Then `git add` each, and run `pcgbench upgrade` again. Nothing is lost: your edits are "
                    "committed, and `git merge --abort` returns to them.",
                ]
            )
        )


def _moved(git: Git, base: str, new: str) -> dict[str, str]:
    words = git.paths("diff-tree", "-r", "--name-status", f"--{_MOVED}", "--diff-filter=R", base, new)
    return dict(zip(words[1::3], words[2::3], strict=True))


def _mentions_of_moved(git: Git, base: str, new: str) -> Iterator[str]:
    """No merge mends a file of the user's that names a module by its old place."""
    modules = {
        _module(old): _module(to)
        for old, to in _moved(git, base, new).items()
        if old.endswith(".py") and not any((git.folder / p).exists() for p in (old, old.removesuffix(".py")))
    }
    untracked = git.paths("ls-files", "--others", "--exclude-standard")
    for path in sorted([*git.paths("diff-tree", "-r", "--name-only", new, "HEAD"), *untracked]):
        if path.endswith((".py", ".yaml", ".ipynb")) and (git.folder / path).is_file():
            text = (git.folder / path).read_text(encoding="utf-8", errors="replace")
            for old, to in modules.items():
                if re.search(rf"\b{re.escape(old)}\b", text):
                    yield f"{path} names {old}, which is now {to}. Change it there."


def _module(path: str) -> str:
    return ".".join(PurePosixPath(path).with_suffix("").parts)
