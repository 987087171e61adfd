import os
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
