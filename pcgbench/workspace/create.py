"""Making a workspace: a copy of the pipeline and the library, with its own git and DVC."""

import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML

from pcgbench import __version__
from pcgbench.errors import PcgError
from pcgbench.storage.files import write_error

_PACKAGE = Path(__file__).parents[1]
# A wheel carries the pipeline's files inside the package; a checkout has them beside it.
_TEMPLATE = _PACKAGE / "_template" if (_PACKAGE / "_template").is_dir() else _PACKAGE.parent
_COPIED = ("conf", "stages", "dvc.yaml", "params.yaml", "external/dvc.yaml", ".gitignore", ".dvcignore")
_DVC_CONFIG = "[core]\n    analytics = false\n    check_update = false\n"
_README = f"""# A pcgbench {__version__} workspace

Everything here is yours to edit, the library in `pcgbench/` included. With pcgbench's environment active:

    dvc repro                                              # build the report
    python -m stages.evaluate -m model=linear_svm,rbf_svm  # sweep
    mlflow ui                                              # compare runs
"""


def create(folder: Path, *, corpus: Path | None = None, demo: bool = False) -> None:
    """Make a workspace in `folder`, which must be new or empty."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise PcgError(f"{folder} exists and is not an empty folder. Choose another name.")
    if not shutil.which("git"):
        raise PcgError("A workspace needs git, which was not found. Install it.")
    changes = _corpus_setting(corpus, folder) if corpus else {}
    try:
        folder.resolve().parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".pcgbench-", dir=folder.resolve().parent) as temporary:
            partial = Path(temporary, "workspace")
            _copy_files(partial)
            _edit_params(partial, changes, demo=demo)
            _start_history(partial)
            if folder.exists():
                for path in partial.iterdir():
                    shutil.move(path, folder)
            else:
                partial.rename(folder)
    except OSError as error:
        raise write_error(folder, error) from error


def _corpus_setting(corpus: Path, workspace: Path) -> dict[str, Any]:
    from pcgbench.corpora.detect import list_path

    listing = list_path(corpus)  # A fault in the table is best heard of now.
    print(f"{corpus}: {len(listing.entries):,} recordings", *listing.notes, sep="\n")
    source, table = (corpus.resolve(), None) if corpus.is_dir() else (corpus.parent.resolve(), corpus.name)
    if workspace.resolve().is_relative_to(source):
        raise PcgError(
            f"{workspace} would lie inside the corpus {source}, which DVC watches. Put it elsewhere."
        )
    return {"corpus": {"source": os.path.relpath(source, workspace.resolve()), "table": table}}


def _copy_files(target: Path) -> None:
    shutil.copytree(_PACKAGE, target / "pcgbench", ignore=shutil.ignore_patterns("_template"))
    for name in _COPIED:
        (target / name).parent.mkdir(exist_ok=True)
        (shutil.copytree if (_TEMPLATE / name).is_dir() else shutil.copy)(_TEMPLATE / name, target / name)
    (target / ".dvc").mkdir()
    (target / ".dvc/config").write_text(_DVC_CONFIG)
    (target / ".dvc/.gitignore").write_text("/config.local\n/tmp\n/cache\n")
    (target / "README.md").write_text(_README)


def _edit_params(workspace: Path, changes: dict[str, Any], *, demo: bool) -> None:
    yaml = YAML()  # Unlike OmegaConf, it keeps the comments.
    yaml.width = 120
    params = yaml.load(workspace / "params.yaml")
    if demo:
        reduced = YAML(typ="safe").load(workspace / "conf/demo.yaml")
        changes = reduced["set"]
        for section, kept in reduced["keep"].items():
            for name in set(params[section]) - set(kept):
                del params[section][name]
    _merge(params, changes)
    yaml.dump(params, workspace / "params.yaml")


def _merge(params: dict[str, Any], changes: dict[str, Any]) -> None:
    for key, value in changes.items():
        if isinstance(value, dict) and key in params:
            _merge(params[key], value)
        else:
            params[key] = value


def _start_history(workspace: Path) -> None:
    # Inside a git hook these would point every command at the caller's repository.
    env = {k: v for k, v in os.environ.items() if k not in ("GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE")}
    identity = [
        "-c",
        "user.name=pcgbench",
        "-c",
        "user.email=pcgbench@localhost",
        "-c",
        "commit.gpgsign=false",
    ]
    for arguments in (
        ["init"],
        ["add", "--all"],
        [*identity, "commit", "-m", f"Start from pcgbench {__version__}"],
    ):
        done = subprocess.run(["git", *arguments], cwd=workspace, env=env, capture_output=True, text=True)
        if done.returncode:
            raise PcgError(f"git could not start the workspace's history: {done.stderr.strip()}")


def run_module(workspace: Path, module: str, *arguments: str) -> int:
    """Run `python -m module` there, so that the stages use this Python and the workspace's own code."""
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")])
    command = [sys.executable, "-m", module, *arguments]
    return subprocess.run(command, cwd=workspace, env=os.environ | {"PATH": path}).returncode


def run_demo(folder: Path) -> str:
    """Make or resume the demo workspace and run its pipeline. Returns what to do next."""
    params = folder / "params.yaml"
    if params.is_file() and "conf/corpus/simulated.yaml" in params.read_text():
        print(
            f"Resuming the demo in {folder}, with the code that it holds. Delete that folder to start afresh."
        )
    else:
        create(folder, demo=True)
    if run_module(folder, "dvc", "repro"):
        raise PcgError(f"The demo in {folder} stopped for the reason above. Run it again to resume.")
    results, mlflow = folder / "results-simulated", Path(sys.executable).with_name("mlflow")
    board = (results / "README.md").read_text(encoding="utf-8").partition("## Leaderboard\n\n")[2]
    table = board.partition("\n\n")[0]
    return (
        f"\nScores on SIMULATED recordings, which say nothing about real hearts:\n\n{table}\n\n"
        f"The report:  {results / 'README.md'}\n"
        f"The runs:    cd {shlex.quote(str(folder))} && {shlex.quote(str(mlflow))} ui"
    )
