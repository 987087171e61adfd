"""From workspaces that releases made, to today's code."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

import pcgbench
from pcgbench.cli import main
from pcgbench.storage.settings import read_yaml
from pcgbench.workspace.create import copy_files, create, edit_params
from pcgbench.workspace.git import Git

ROOT = Path(__file__).parents[2]
MAKE = """
from pathlib import Path
from pcgbench import workspace
workspace._corpus_setting = lambda *_: {"corpus": {"source": "../clinic", "table": "labels.csv"}}
workspace.create(Path("own"), corpus=Path("clinic"))
"""
BUILD = """
from stages import extract_features, read_corpus, split
read_corpus.main(); split.main(); extract_features.main("quality")
"""
OPEN = """
import json
from pcgbench.corpora.store import Corpus
from pcgbench.features.matrix import read_matrix
try:
    from pcgbench.pipeline.study import Study
except ImportError:
    from pcgbench.study import Study
study = Study.here()
from pcgbench.evaluation.split_files import read_folds
corpus, features = Corpus(study.corpus().require()), read_matrix(study.block("quality").require())
tested = [fold.test.tolist() for fold in read_folds(study.splits().path, "grouped")]
print(json.dumps([corpus.records[["record", "label"]].to_csv(), features[0].tolist(), features[1], tested]))
"""


def python(folder, script, path=None):
    env = os.environ | {"PYTHONPATH": str(path or folder), "PCGBENCH_JOBS": "1"}
    done = subprocess.run([sys.executable, "-c", script], cwd=folder, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def run(*arguments, fails=False):
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert bool(result.exit_code) == fails, result.output
    return result.output


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new, 1))


def append(path, text):
    with path.open("a") as file:
        file.write(text)


def files(folder, pattern="**/*"):
    found = (path for path in folder.glob(pattern) if path.is_file())
    skipped = {".git", "__pycache__"}
    return {p.relative_to(folder): p.read_bytes() for p in found if not skipped & set(p.parts)}


@pytest.fixture(scope="module")
def made(released, tmp_path_factory):
    folder = tmp_path_factory.mktemp("made")
    python(folder, MAKE, released)
    return folder


@pytest.fixture
def own(made, tmp_path):
    return Path(shutil.copytree(made / "own", tmp_path / "my study"))


@pytest.mark.parametrize(("release", "module"), [("released", ""), ("released_second", ".create")])
def test_a_released_demo_keeps_its_artifacts_and_runs_and_gets_todays_code(
    request, release, module, tmp_path
):
    make = f"from pcgbench.workspace{module} import Path, create; create(Path('old'), demo=True)"
    python(tmp_path, make, request.getfixturevalue(release))
    old = tmp_path / "old"
    edit(old / "conf/corpus/simulated.yaml", "recordings: 240", "recordings: 24")
    before = python(old, BUILD + OPEN).splitlines()[-1]
    for name in ("mlflow.db", "dvc.lock", "results-simulated/scores.csv", "mlartifacts/run/run.json"):
        (old / name).parent.mkdir(parents=True, exist_ok=True)
        (old / name).write_text(name)
    stored = {
        pattern: files(old, pattern) for pattern in ("data/**/*", "results*/*", "ml*/**/*", "*.db", "*.lock")
    }

    assert (
        python(old, OPEN.replace("import json", "import json, sys; sys.path.pop(0)"), ROOT).strip() == before
    )

    assert "Upgraded" in run("upgrade", old / "conf")

    assert all(files(old, pattern).items() >= content.items() for pattern, content in stored.items())
    assert python(old, OPEN).strip() == before
    create(new := tmp_path / "new", demo=True)
    edit(new / "conf/corpus/simulated.yaml", "recordings: 240", "recordings: 24")
    now = files(old)
    assert {name: now.get(name) for name in files(new)} == files(new)
    assert Git(old).paths("ls-files") == Git(new).paths("ls-files")

    head = Git(old).run("rev-parse", "HEAD")
    append(old / "params.yaml", "# later\n")
    assert "already" in run("upgrade", old)
    assert (Git(old).run("rev-parse", "HEAD"), Git(old).paths("ls-files", "-m")) == (head, ["params.yaml"])


def test_edits_of_every_kind_survive(own):
    git, moved = Git(own), "def my_addition():\n    return 1\n\n\ndef write_error("
    edit(own / "conf/model/rbf_svm.yaml", "name: rbf_svm", "name: committed")
    git.run("commit", "--all", "--message", "Mine")
    append(own / "pcgbench/errors.py", "# staged\n")
    git.run("add", "--all")
    edit(own / "pcgbench/errors.py", "# staged", "# unstaged")
    edit(own / "pcgbench/files.py", "def write_error(", moved)
    (own / "pcgbench/features/mine.py").write_text("from pcgbench.spans import read_spans\n")
    (own / "README.md").write_text("My study\n")
    append(own / ".gitignore", "/private/\n")
    append(own / "dvc.yaml", "\n  mine:\n    cmd: echo\n")
    params = own / "params.yaml"
    edit(params, "seed: 2016", "seed: 7  # my seed")
    edit(params, "\nblocks:\n", "\nblocks:\n  mine: {family: mine, module: mine, reads: corpus}\n")
    edit(params, "  population_prior: {page: alignment, family: alignment}\n", "")
    edit(params, "- robust_without_copies\n", "- mine\n")
    edit(params, "balance=equal_classes", "balance=smote")

    said = run("upgrade", own)

    assert "name: committed" in (own / "conf/model/rbf_svm.yaml").read_text()
    assert "# unstaged" in (own / "pcgbench/errors.py").read_text()
    assert "+# staged" in git.run("log", "--patch", "--", "pcgbench/errors.py")
    assert moved in (own / "pcgbench/storage/files.py").read_text()
    assert git.paths("status", "--porcelain") == ["?? pcgbench/features/mine.py"]
    assert "mine.py names pcgbench.spans, which is now pcgbench.storage.spans" in said
    assert (own / "README.md").read_text() == "My study\n"
    assert {"/private/", *(ROOT / ".gitignore").read_text().split()} <= set(
        (own / ".gitignore").read_text().split()
    )
    assert "mine:\n    cmd: echo" in (own / "dvc.yaml").read_text()
    expected, found = read_yaml(ROOT / "params.yaml"), read_yaml(params)
    expected["corpus"] |= {"source": str(own.parent / "clinic"), "table": "labels.csv"}
    expected["splits"]["seed"] = 7
    expected["blocks"]["mine"] = {"family": "mine", "module": "mine", "reads": "corpus"}
    expected["size_curves"]["method"] = ["balance=smote", "model=tfr_svm", "model.grid={C: [10.0]}"]
    del expected["experiments"]["population_prior"]
    assert sorted(found.pop("external")) == sorted([*expected.pop("external"), "mine"])
    assert found == expected
    assert "# my seed" in params.read_text() and "keeps your size_curves.method," in said


def test_conflicts_are_named_and_can_be_undone_or_settled(own):
    git = Git(own)
    edit(own / "pcgbench/__init__.py", '"0.1.0"', '"0.1.0+mine"')
    append(own / "stages/evaluate_external.py", "# mine\n")
    (own / "pcgbench/parallel.py").unlink()
    (own / "pcgbench/threads.py").write_text("# mine\n")
    append(own / ".git/info/exclude", "threads.py\n")
    before = files(own)

    said = run("upgrade", own, fails=True)

    assert "__init__.py: you and pcgbench changed the same lines" in said
    assert "evaluate_external.py: you edited it, and pcgbench no longer has it" in said
    assert "parallel.py: you deleted it" in said and "threads.py" in said
    git.run("merge", "--abort")
    assert files(own) == before
    run("upgrade", own, fails=True)
    git.run("add", "--update")
    assert "<<<<<<<" in run("upgrade", own, fails=True)
    git.run("checkout", "MERGE_HEAD", "pcgbench")
    assert "Upgraded" in run("upgrade", own)
    assert "already" in run("upgrade", own)


def test_what_init_chose_outlasts_later_upgrades(tmp_path, monkeypatch):
    def choose(folder, *_, **__):
        changes = {"corpus": {"source": "/a", "normal": ["no"]}, "corpora": {"b": {"source": "/b"}}}
        changes |= {"transfer": {"train": ["main", "b"]}, "repro_also": {"transfer": True}}
        edit_params(folder, changes, demo=False, keep={"corpora": [], "experiments": ["robust"]})

    monkeypatch.setattr("pcgbench.workspace.create.edit_params", choose)
    create(folder := tmp_path / "new")
    monkeypatch.undo()
    before = read_yaml(folder / "params.yaml")
    assert "already" in run("upgrade", folder)

    for value in (1, 2):

        def later(target, value=value):
            copy_files(target)
            append(target / "params.yaml", f"later: {value}\n")

        monkeypatch.setattr("pcgbench.workspace.shipped.copy_files", later)
        run("upgrade", folder)
        assert read_yaml(folder / "params.yaml") == before | {"later": value}


def test_what_cannot_be_upgraded_is_left_as_it_is(own, tmp_path):
    git = Git(own)
    assert "not in a pcgbench workspace" in run("upgrade", tmp_path, fails=True)
    assert "the very library that is running" in run("upgrade", ROOT, fails=True)
    (own / ".git/rebase-merge").mkdir()
    assert "middle of a merge or rebase" in run("upgrade", own, fails=True)
    (own / ".git/rebase-merge").rmdir()
    git.run("commit", "--amend", "--no-edit", GIT_COMMITTER_EMAIL="me@localhost")
    assert "amended" in run("upgrade", own, fails=True)
    assert not git.paths("status", "--porcelain")
    (own / ".git").rename(tmp_path / "history")
    assert "has no .git" in run("upgrade", own, fails=True)
    edit(own / "pcgbench/__init__.py", '"0.1.0"', '"0.10.0"')
    assert "is older" in run("upgrade", own, fails=True)


def test_commands_warn_where_the_workspace_holds_another_library(own, monkeypatch):
    def warning():
        return CliRunner().invoke(main, ["predict", "--help"]).stderr

    monkeypatch.chdir(own / "conf")
    assert f"0.1.0, which its stages run, but this is the installed {pcgbench.__version__}." in warning()
    assert "warning" not in run("upgrade")
    assert not warning()
    append(own / "pcgbench/errors.py", "# mine\n")
    assert "in pcgbench/errors.py. To use the workspace's" in warning()
    monkeypatch.chdir(ROOT)
    assert not warning()
