"""The commits in a workspace's history that hold pcgbench's files with no edit of the user's.

The first is the workspace's own first commit. Each upgrade adds one on top of the last, and merges it.
"""

import re
import tempfile
from copy import deepcopy
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML

from pcgbench import __version__
from pcgbench.errors import PcgError
from pcgbench.pipeline.watched import NAME
from pcgbench.storage.files import write_error
from pcgbench.workspace.create import copy_files, edit_params
from pcgbench.workspace.git import EMAIL, Git

_SUBJECT = re.compile(r"(Start from|Add the files of) pcgbench \S+")


def last_shipped(git: Git, revision: str = "HEAD") -> str | None:
    """The newest such commit at or before `revision`."""
    log = git.attempt("log", "--topo-order", "--format=%H%x00%s%x00%ae%x00%ce%x00%at%x00%ct", revision, "--")
    for line in log.stdout.decode(errors="replace").split("\n")[:-1]:
        commit, subject, author, committer, written, committed = line.split("\0")
        # An amended one holds the user's work too, which a merge would take for ours, and remove.
        is_amended = written != committed or (author == EMAIL and committer != EMAIL)
        if _SUBJECT.fullmatch(subject) and not is_amended:
            return commit
    return None


def ship(git: Git, base: str) -> str | None:
    """Commit, on no branch, what this pcgbench would have made in place of `base`. None if it is the same."""
    with tempfile.TemporaryDirectory() as temporary:
        draft = Path(temporary, "workspace")
        try:
            copy_files(draft)
            _repeat_choices(git, base, draft)
        except OSError as error:
            raise write_error(draft, error) from error
        repository = git.run("rev-parse", "--absolute-git-dir")
        env = {"GIT_DIR": repository, "GIT_WORK_TREE": str(draft), "GIT_INDEX_FILE": f"{temporary}/index"}
        # Not `add --all`, which would heed the user's .git/info/exclude.
        files = Git(draft).paths("ls-files", "--others", "--exclude-per-directory=.gitignore", **env)
        Git(draft).run("add", "--force", "--", *files, **env)
        tree = Git(draft).run("write-tree", **env)
    if tree == git.run("rev-parse", f"{base}^{{tree}}"):
        return None
    return git.run("commit-tree", tree, "-p", base, "-m", f"Add the files of pcgbench {__version__}")


def _repeat_choices(git: Git, base: str, draft: Path) -> None:
    """Do to today's params.yaml what `init` or the demo did to that of `base`."""
    path, load = draft / "params.yaml", YAML(typ="safe").load
    if (text := git.read(base, "params.yaml")) is None:
        raise PcgError(
            f"The commit {base[:8]} in {git.folder} has no params.yaml, so it started no workspace."
        )
    before = load(text)
    if listed := git.read(base, NAME):
        (draft / NAME).write_bytes(listed)
    if before["corpus"]["source"] == "conf/corpus/simulated.yaml":
        edit_params(draft, {}, demo=True)
    else:
        changes: dict[str, Any] = {
            key: deepcopy(before[key]) for key in ("corpus", "corpora", "repro_also") if key in before
        }
        # Releases up to 0.2 wrote a corpus's path relative to the workspace.
        for entry in (changes["corpus"], *(changes.get("corpora") or {}).values()):
            if entry["source"].startswith("../"):
                entry["source"] = (git.folder / entry["source"]).resolve().as_posix()
        if "transfer" in before:
            changes["transfer"] = {"train": before["transfer"]["train"]}
        offered = {Path(name).stem for name in git.paths("ls-tree", "--name-only", base, "conf/experiment/")}
        left_out = offered - set(before["experiments"])
        keep = {"experiments": [name for name in load(path)["experiments"] if name not in left_out]}
        if "corpora" in before:
            keep["corpora"] = list(before["corpora"] or ())
        edit_params(draft, changes, demo=False, keep=keep)
    if load(path) == before:  # A change of layout alone is no upgrade.
        path.write_bytes(text)
