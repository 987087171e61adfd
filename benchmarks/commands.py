"""Whole commands as a user runs them: `python -m benchmarks.commands`, best after `dvc repro`."""

import json
import tempfile
import time
from pathlib import Path

import numpy as np
import soundfile

from benchmarks.processes import measure
from pcgbench.corpora.simulated.synthesis import simulate_recording
from pcgbench.errors import PcgError
from pcgbench.pipeline.study import Study
from pcgbench.storage.files import write_text
from pcgbench.types import RATE_HZ

SWEEP = (
    *("stages.evaluate", "-m", "features=mfcc,intra,mfcc_intra", "balance=none,smote,adasyn,bootstrap"),
    *("model=linear_svm,logistic", "protocol=lopo", "cluster=local"),
)


def main() -> None:
    figures = {}

    def note(name: str, value: float) -> None:
        figures[name] = round(value, 2)
        print(f"{name}: {value:.2f}", flush=True)

    with tempfile.TemporaryDirectory() as folder:
        for seconds in (20, 120, 1200):
            path = f"{folder}/{seconds}.wav"
            soundfile.write(
                path, simulate_recording(np.random.default_rng(0), seconds=seconds).signal, RATE_HZ
            )
            for model in ("murmur", "robust"):
                usage = [measure("pcgbench", "predict", path, "--model", model) for _ in range(2)][1]
                note(f"predict with {model} on {seconds} s, second call (s)", usage.seconds)
                note(f"predict with {model} on {seconds} s (GB)", usage.peak_gb)
    try:
        for block in ("mfcc", "intra_dtw"):
            Study.here().block(block).require()
    except PcgError as error:
        print(f"The pipeline's commands are not measured: {error}")
    else:
        # A stage that is run again writes the same bytes, so DVC has nothing to redo afterwards.
        for stage in (("stages", "segment", "springer"), ("stages", "extract_features", "intra_dtw")):
            one, two = (measure(*stage, PCGBENCH_JOBS=jobs).seconds for jobs in "12")
            note(f"{' '.join(stage)}, two workers against one (times)", one / two)
        note("sweep of 24 linear runs (s)", measure(*SWEEP, f"sweep=bench{round(time.time())}").seconds)
        if Path("data/evaluations").exists():
            measure("dvc", "repro")
            note("dvc repro with nothing to do (s)", measure("dvc", "repro").seconds)
        if Path("data/transfer/murmur").exists():
            for name in ("murmur", "robust"):
                usage = measure("stages.evaluate", f"experiment={name}", "protocol=transfer")
                note(f"the transfer table of {name} (s)", usage.seconds)
                note(f"the transfer table of {name} (GB)", usage.peak_gb)
    write_text(Path("data/bench/commands.json"), json.dumps(figures, indent=1) + "\n")


if __name__ == "__main__":
    main()
