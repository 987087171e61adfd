"""Time and memory at ten times the usual size: `python -m benchmarks.growth`. Needs 6 GB of disk."""

import tempfile
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.processes import measure
from benchmarks.timing import best_time
from pcgbench.corpora.simulated.synthesis import simulate_recording
from pcgbench.features import make_block
from pcgbench.pipeline.study import Study
from pcgbench.segmentation import SEGMENTERS, load_segmenter
from pcgbench.workspace.create import create

# Every kind of stage, and each step that compares all pairs: medoids, clustering and ReliefF.
STAGES = (
    ("stages", "read_corpus"),
    ("stages", "train_segmenter", "springer"),
    ("stages", "segment", "springer"),
    ("stages", "extract_features", "mfcc"),
    ("stages", "collect_beats"),
    ("stages", "split"),
    ("stages.evaluate", "features=mfcc_inter", "protocol=balanced", "+repeats.balanced=1"),
    ("stages.evaluate", "features=mfcc", "select=relieff", "protocol=balanced", "+repeats.balanced=1"),
)


def long_recording() -> None:
    segmenters = [load_segmenter(name) for name in SEGMENTERS]
    blocks = [make_block(entry) for entry in Study.here().written["blocks"].values()]

    def everything(signal: np.ndarray) -> None:
        states = [segmenter.segment(signal) for segmenter in segmenters][0]  # noqa: RUF015
        for block in blocks:
            block(signal, states)

    for minutes in (2, 20):
        work = partial(everything, simulate_recording(np.random.default_rng(0), seconds=60 * minutes).signal)
        seconds = best_time(work, repeats=2)[0]
        tracemalloc.start()
        work()
        megabytes = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        print(f"Both segmenters and every block on {minutes} minutes: {seconds:.1f} s, {megabytes:.0f} MB")


def large_corpus() -> None:
    for recordings in (3_000, 30_000):
        with tempfile.TemporaryDirectory() as folder:
            create(workspace := Path(folder, "workspace"), demo=True)
            (workspace / "conf/corpus/simulated.yaml").write_text(
                f"{{reader: simulated, recordings: {recordings}, seed: 0}}"
            )
            for stage in STAGES:
                usage = measure(*stage, cwd=workspace)
                print(
                    f"{recordings:6} {usage.seconds:6.1f} s {usage.peak_gb:5.2f} GB  {' '.join(stage[:3])}",
                    flush=True,
                )


if __name__ == "__main__":
    long_recording()
    large_corpus()
