import errno
import os
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from pcgbench.errors import PcgError
from pcgbench.parallel import parallel_map
from pcgbench.pipeline.artifacts import Artifact
from pcgbench.states import Segmentation
from pcgbench.storage import spans
from pcgbench.storage.arrays import growing_array, read_values
from pcgbench.storage.files import atomic_file

CORPUS = Artifact(Path("data/corpus"), "corpus", {})
BLOCK = Artifact(Path("data/block"), "features@block", {"settings": {"filters": 26}}, (CORPUS,))


def build(artifact, text):
    with artifact.build() as folder:
        (folder / "values").write_text(text)


@pytest.fixture(autouse=True)
def built(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    build(CORPUS, "audio")
    build(BLOCK, "numbers")


def test_other_settings_are_refused_with_the_command_that_mends_it():
    with pytest.raises(PcgError, match=r"filters=26, not 30.*dvc repro features@block"):
        replace(BLOCK, settings={"settings": {"filters": 30}}).require()


def test_a_changed_input_is_refused_but_an_equal_rebuild_is_not():
    build(CORPUS, "audio")
    assert BLOCK.require() == BLOCK.path
    build(CORPUS, "other audio")
    with pytest.raises(PcgError, match="data/corpus has changed"):
        BLOCK.require()


def test_a_full_disk_keeps_the_old_artifact_and_leaves_nothing_else():
    with pytest.raises(PcgError, match=r"data/block.*No space left"), BLOCK.build() as folder:
        (folder / "values").write_text("numb")
        raise OSError(errno.ENOSPC, "full")
    assert (BLOCK.require() / "values").read_text() == "numbers"
    assert sorted(path.name for path in Path("data").iterdir()) == ["block", "corpus"]


def test_a_failed_write_leaves_no_file():
    with pytest.raises(PcgError, match=r"out\.txt"), atomic_file(Path("new/out.txt")) as partial:
        partial.write_text("half")
        raise OSError(errno.ENOSPC, "full")
    assert not list(Path("new").iterdir())


def test_a_grown_array_is_an_ordinary_numpy_file():
    values = np.arange(30, dtype=np.float32).reshape(10, 3)
    with growing_array(Path("a.npy"), (3,)) as append:
        for part in (values[:4], values[:0], values[4:]):
            append(part)
    np.testing.assert_array_equal(np.load("a.npy"), values)
    assert read_values(Path("a.npy"), 7, 2).tolist() == [7, 8]


def test_only_whole_cycles_count_and_spans_survive_their_table():
    states = Segmentation(np.arange(17.0), np.array([1, 2, 3, 4, 1, 2, 3, 4, 0, 2, 3, 4, 1, 2, 3, 4]), 0.5)
    stored = spans.from_table(spans.to_table({0: Segmentation.unusable(3), 4: states}))
    assert stored[4].cycles_s().tolist() == [[4, 5, 6, 7, 8]]
    assert (stored[4].heart_rate_bpm(), stored[4].confidence, stored[0].bounds_s.tolist()) == (
        15,
        0.5,
        [0, 3],
    )


def test_workers_keep_the_order_and_a_killed_one_is_explained():
    assert list(parallel_map(abs, range(-100, 0), n_jobs=2)) == list(range(100, 0, -1))
    with pytest.raises(PcgError, match="PCGBENCH_JOBS=1"):
        list(parallel_map(os._exit, [1, 1], n_jobs=2))
