"""Computing and storing a block's matrix: one row per recording."""

import json
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np

from pcgbench.corpora.store import Clip
from pcgbench.errors import PcgError
from pcgbench.features import FeatureBlock, block_values
from pcgbench.parallel import parallel_map, progress
from pcgbench.states import Segmentation
from pcgbench.storage.arrays import growing_array
from pcgbench.types import Floats

Job = tuple[str, Clip, Segmentation | None]


def write_matrix(block: FeatureBlock, jobs: Sequence[Job], folder: Path, *, title: str) -> None:
    """Compute `block` for each (record, clip, states)."""
    names = block.names()
    compute = partial(_compute, block, len(names))
    if getattr(block, "forks", True):
        compute(jobs[0])  # Compiles any kernels once, before the workers start.
        rows = parallel_map(compute, jobs, title=title)
    else:
        rows = progress(map(compute, jobs), title, len(jobs))
    with growing_array(folder / "values.npy", (len(names),)) as append:
        for values in rows:
            append(values[None])
    (folder / "names.json").write_text(json.dumps(names))


def _compute(block: FeatureBlock, width: int, job: Job) -> Floats:
    record, clip, states = job
    module = type(block).__module__
    try:
        values = block_values(block, clip(), states)
    except Exception as error:
        error.add_note(f"while {module} was working on the recording {record}")
        raise
    if values.shape != (width,):
        raise PcgError(
            f"{module} gave {values.size} values for {record} but has {width} names. Make them agree."
        )
    return values


def read_matrix(folder: Path) -> tuple[Floats, list[str]]:
    """The values, mapped from disk, and their names."""
    return np.load(folder / "values.npy", mmap_mode="r"), json.loads((folder / "names.json").read_text())
