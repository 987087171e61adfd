"""Making a workspace: a copy of the pipeline and the library, with its own git and DVC."""

import os
import re
import shlex
import shutil
import stat
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML, CommentedMap, CommentedSeq
from ruamel.yaml.scalarstring import DoubleQuotedScalarString

from pcgbench import __version__
from pcgbench.corpora.choices import Choices
from pcgbench.errors import PcgError
from pcgbench.storage.files import write_error
from pcgbench.workspace.git import Git
from pcgbench.workspace.yaml_merge import round_trip

_PACKAGE = Path(__file__).parents[1]
# A wheel carries the pipeline's files inside the package; a checkout has them beside it.
_TEMPLATE = _PACKAGE / "_template" if (_PACKAGE / "_template").is_dir() else _PACKAGE.parent
_COPIED = (
    *("conf", "stages", "plugins", "dvc.yaml", "params.yaml", "watched.yaml", ".gitignore", ".dvcignore"),
    *(
        "external/dvc.yaml",
        "networks/dvc.yaml",
        "networks/summary.csv",
        "submissions/README.md",
        "data/README.md",
    ),
)
_DVC_CONFIG = "[core]\n    analytics = false\n    check_update = false\n"
_README = f"""# A pcgbench {__version__} workspace

Everything here is yours to edit, the library in `pcgbench/` included. With pcgbench's environment active:

    dvc repro                                              # build the report
    python -m stages.evaluate -m model=linear_svm,rbf_svm  # sweep
    mlflow ui                                              # compare runs
"""
_NEXT = """
Scores on SIMULATED recordings, which say nothing about real hearts.
L, wL and mean AUC are on populations that training never saw:

{tables}

The report is {report}. Try next:

    {enter}
    python -m stages.evaluate -m features=mfcc,mfcc_intra balance=none,smote model=linear_svm,logistic
    mlflow ui

The sweep ends with a link to its runs. All runs, best first: {link}"""


def create(
    folder: Path,
    *,
    corpus: Path | Sequence[tuple[Path, Choices]] | None = None,
    choices: Choices | None = None,
    demo: bool = False,
) -> None:
    """Make a workspace in `folder`, which must be new or empty.

    `corpus` may be several, the main one first, each with choices of its own beside the shared `choices`.
    """
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise PcgError(f"{folder} exists and is not an empty folder. Choose another name.")
    if not shutil.which("git"):
        raise PcgError("A workspace needs git, which was not found. Install it.")
    given = [(corpus, Choices())] if isinstance(corpus, Path) else corpus
    try:
        folder.resolve().parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".pcgbench-", dir=folder.resolve().parent) as temporary:
            partial = Path(temporary, "workspace")
            copy_files(partial)
            changes: dict[str, Any] = {}
            keep = None
            if given:
                from pcgbench.workspace.corpus_params import corpus_params

                changes, keep = corpus_params(given, choices or Choices(), workspace=folder, draft=partial)
            edit_params(partial, changes, demo=demo, keep=keep)
            _start_history(partial)
            if folder.exists():
                for path in partial.iterdir():
                    shutil.move(path, folder)
            else:
                partial.rename(folder)
    except OSError as error:
        raise write_error(folder, error) from error


def copy_files(target: Path) -> None:
    """Write all that a workspace is given."""
    shutil.copytree(_PACKAGE, target / "pcgbench", ignore=shutil.ignore_patterns("_template"))
    for name in _COPIED:
        (target / name).parent.mkdir(exist_ok=True)
        (shutil.copytree if (_TEMPLATE / name).is_dir() else shutil.copy)(_TEMPLATE / name, target / name)
    for path in target.rglob("*"):  # The copies of a read-only install would be read-only too.
        path.chmod(path.stat().st_mode | stat.S_IWUSR)
    (target / ".dvc").mkdir()
    (target / ".dvc/config").write_text(_DVC_CONFIG)
    (target / ".dvc/.gitignore").write_text("/config.local\n/tmp\n/cache\n")
    (target / "README.md").write_text(_README)


def edit_params(
    workspace: Path, changes: dict[str, Any], *, demo: bool, keep: Mapping[str, Sequence[str]] | None = None
) -> None:
    """Cut each section in `keep` down to the names given, then merge `changes`. The demo brings both."""
    yaml = round_trip()
    params = yaml.load(workspace / "params.yaml")
    if demo:
        reduced = YAML(typ="safe").load(workspace / "conf/demo.yaml")
        changes, keep = reduced["set"], reduced["keep"]
    for section, kept in (keep or {}).items():
        entries = params.get(section) or {}
        for name in [name for name in entries if name not in kept]:
            del entries[entries.index(name) if isinstance(entries, list) else name]
    _merge(params, changes)
    yaml.dump(params, workspace / "params.yaml")


def _merge(params: CommentedMap, changes: dict[str, Any]) -> None:
    for key, value in changes.items():
        if isinstance(value, dict) and isinstance(params.get(key), dict) and params[key]:
            _merge(params[key], value)
        elif key in params:
            params[key] = _quoted(value)
        else:
            # The last key holds the comments that follow it, which belong to the next section.
            params.insert(max(0, len(params) - 1), key, _quoted(value))


def _quoted(value: Any) -> Any:
    """OmegaConf reads an older YAML than ruamel writes, in which a bare `no` or `1:30` is not text."""
    if isinstance(value, dict):
        entries = CommentedMap((key, _quoted(each)) for key, each in value.items())
        if not any(isinstance(each, dict) for each in value.values()):
            entries.fa.set_flow_style()
        return entries
    if isinstance(value, list):
        items = CommentedSeq(map(_quoted, value))
        items.fa.set_flow_style()
        return items
    if isinstance(value, str) and re.fullmatch(r"(?i)y|n|yes|no|on|off|[-+\d].*|.*[?:].*", value):
        return DoubleQuotedScalarString(value)
    return value


def _start_history(workspace: Path) -> None:
    git = Git(workspace)
    git.run("init")
    git.run("add", "--all")
    git.run("commit", "--message", f"Start from pcgbench {__version__}")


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
    with ThreadPoolExecutor(
        1
    ) as pool:  # Making mlflow.db takes seconds, and the first stages leave a core idle.
        link = pool.submit(_link_to_runs, folder)
        if run_module(folder, "dvc", "repro"):
            raise PcgError(f"The demo in {folder} stopped for the reason above. Run it again to resume.")
    results, activate = folder / "results-simulated", Path(sys.executable).with_name("activate")
    tables = _first_table(results / "README.md", "## Leaderboard")
    if transfer := _first_table(results / "transfer/README.md", "## Scores"):
        tables += f"\n\nTrained on one corpus and tested on another, or (†) cross-validated:\n\n{transfer}"
    enter = f". {shlex.quote(str(activate))} && " * activate.is_file() + f"cd {shlex.quote(str(folder))}"
    return _NEXT.format(tables=tables, report=results / "README.md", enter=enter, link=link.result())


def _link_to_runs(folder: Path) -> str:
    from pcgbench.tracking.store import Store

    return Store("pcgbench", folder).link("best", ["protocol"])


def _first_table(page: Path, heading: str) -> str:
    """The first Markdown table under `heading`, without what would overrun a terminal; empty if none."""
    below = page.read_text(encoding="utf-8").partition(f"{heading}\n")[2] if page.is_file() else ""
    table = re.search(r"(^\|.*\n?)+", below, re.MULTILINE)
    lines = re.sub(r"\*\*| \[.*?\]|Unseen: ", "", table[0]).splitlines() if table else []
    rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines[:1] + lines[2:]]
    widths = [max(map(len, column)) for column in zip(*rows, strict=False)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
