"""Tests that run commands. Those that use the demo run it from a wheel, and are marked `wheel`."""

import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


class Place:
    """Runs commands in a folder, with the unpacked wheel in place of the checkout."""

    def __init__(self, path, site):
        self.path, self.site = path, site
        inherited = {
            k: v for k, v in os.environ.items() if not k.startswith(("PCGBENCH_", "MLFLOW_", "DVC_"))
        }
        search = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
        self.env = inherited | {"PYTHONPATH": str(site), "PATH": search, "MLFLOW_DISABLE_TELEMETRY": "true"}

    def run(self, *arguments, fails=False, **env):
        """Everything that `python -m ...` prints."""
        done = subprocess.run(
            [sys.executable, "-m", *map(str, arguments)],
            cwd=self.path,
            env=self.env | env,
            text=True,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )
        assert bool(done.returncode) == fails, done.stdout
        assert "Traceback" not in done.stdout, done.stdout
        return done.stdout

    def edit(self, name, old, new):
        text = (self.path / name).read_text()
        assert old in text
        (self.path / name).write_text(text.replace(old, new, 1))

    def logged_runs(self):
        from pcgbench.tracking.store import Store

        store = Store("pcgbench", self.path, create=False)
        return store.client, store.find()


def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.parent == Path(__file__).parent:
            item.add_marker("pipeline")


@pytest.fixture(scope="session")
def outside(once):
    def unpack_wheel(folder):
        build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder, ROOT]
        subprocess.run(build, check=True, capture_output=True)
        with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
            wheel.extractall(folder / "site")
        (folder / "home").mkdir()

    folder = once("wheel", unpack_wheel)
    return Place(folder / "home", folder / "site")


@pytest.fixture(scope="session")
def demo(outside, once):
    log = once("demo", lambda folder: (folder / "log").write_text(outside.run("pcgbench", "demo"))) / "log"
    place = Place(outside.path / "demo", outside.site)
    place.output = log.read_text()
    return place


@pytest.fixture
def artifacts_only(built_copy):
    """A workspace to run commands in, with cached artifacts but no runs and no dvc.lock."""
    return Place(built_copy, built_copy)


@pytest.fixture
def workspace(demo, tmp_path):
    """A copy of the demo to change, without its MLflow database."""
    shutil.copytree(demo.path, tmp_path / "copy", ignore=shutil.ignore_patterns("mlflow.db*", "mlartifacts"))
    yield Place(tmp_path / "copy", demo.site)
    shutil.rmtree(tmp_path / "copy", ignore_errors=True)
