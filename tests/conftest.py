import io
import os
import subprocess
import tarfile
from pathlib import Path

import pytest
from hypothesis import settings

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


@pytest.fixture(scope="session")
def released(tmp_path_factory):
    """The files of release 0.1.0, from git history."""
    done = subprocess.run(["git", "archive", "0a38b37"], cwd=Path(__file__).parents[1], capture_output=True)
    if done.returncode:
        pytest.skip("needs the git history, back to release 0.1.0")
    folder = tmp_path_factory.mktemp("released")
    with tarfile.open(fileobj=io.BytesIO(done.stdout)) as archive:
        archive.extractall(folder, filter="data")
    return folder
