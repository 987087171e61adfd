import io
import os
import shutil
import subprocess
import tarfile
from contextlib import chdir
from pathlib import Path

import pytest
from filelock import FileLock
from hypothesis import settings

import stages  # noqa: F401  (limits the threads of NumPy, before that is imported)

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


def _corpus_from(variable):
    if not os.environ.get(variable):
        pytest.skip(f"needs a real corpus: set {variable} to an unpacked copy")
    return Path(os.environ[variable])


@pytest.fixture(scope="session")
def physionet_dir():
    return _corpus_from("PCGBENCH_DATA")


@pytest.fixture(scope="session")
def circor_dir():
    return _corpus_from("PCGBENCH_CIRCOR")


def _release(commit, folder):
    done = subprocess.run(["git", "archive", commit], cwd=Path(__file__).parents[1], capture_output=True)
    if done.returncode:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs the git history, back to {commit}")
    with tarfile.open(fileobj=io.BytesIO(done.stdout)) as archive:
        archive.extractall(folder, filter="data")


@pytest.fixture(scope="session")
def released(once):
    """The files of release 0.1.0, from git history."""
    return once("release-0.1", lambda folder: _release("0a38b37", folder))


@pytest.fixture(scope="session")
def released_second(once):
    """The files of release 0.2.0."""
    return once("release-0.2", lambda folder: _release("fb77242", folder))


def pytest_collection_modifyitems(items):
    for item in items:
        if "outside" in item.fixturenames:
            item.add_marker("wheel")


@pytest.fixture(scope="session")
def once(tmp_path_factory):
    """`once(name, make)` is a folder that `make` filled, shared by all processes of a test run."""
    base = tmp_path_factory.getbasetemp()
    base = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base

    def once(name, make):
        with FileLock(base / f"{name}.lock"):
            if not (base / f"{name}.done").exists():
                assert not (base / name).exists(), f"making {name} failed in an earlier test"
                (base / name).mkdir()
                try:
                    make(base / name)
                except pytest.skip.Exception:
                    shutil.rmtree(base / name)
                    raise
                (base / f"{name}.done").touch()
        return base / name

    return once


def _build_artifacts(folder):
    from pcgbench.pipeline.study import Study
    from pcgbench.storage.settings import read_yaml
    from pcgbench.workspace.create import create, edit_params
    from stages import (
        collect_beats,
        extract_features,
        make_copies,
        measure,
        plan,
        read_corpus,
        segment,
        split,
        train_segmenter,
    )

    create(folder, demo=True)
    # The demo leaves out some blocks, and tests run every file of conf/.
    edit_params(
        folder, {"blocks": read_yaml(Path(__file__).parents[1] / "params.yaml")["blocks"]}, demo=False
    )
    with chdir(folder):
        params = (study := Study.here()).params
        read_corpus.main(study)
        for name in params.segmenters:
            train_segmenter.main(study, name)
            segment.main(study, name)
        for name in params.blocks:
            extract_features.main(study, name)
        for name in [None, *params.copy_sets]:
            make_copies.main(study, name)
        for stage in (collect_beats, split, plan):
            stage.main(study)
        for name in params.corpora:
            read_corpus.main(study, name)
            measure.main(study, name)


@pytest.fixture(scope="session")
def built(once):
    """The demo's workspace with every cached artifact of both its corpora, built without DVC. Read only."""
    return once("built", _build_artifacts)


@pytest.fixture
def built_copy(built, tmp_path, monkeypatch):
    """A copy of `built` to change, as the current folder."""
    shutil.copytree(built, tmp_path / "study", ignore=shutil.ignore_patterns("mlflow.db*", "mlartifacts"))
    monkeypatch.chdir(tmp_path / "study")
    monkeypatch.delenv("MLFLOW_TRACKING_URI", raising=False)
    yield tmp_path / "study"
    shutil.rmtree(tmp_path / "study", ignore_errors=True)
