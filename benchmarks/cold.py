"""Time every stage of `dvc repro` in a fresh clone: `python -m benchmarks.cold [TARGET...]`.

Afterwards, the target external/dvc.yaml times the transfer study, and networks/dvc.yaml the networks.
"""

import json
import sys
from collections import Counter
from dataclasses import asdict
from pathlib import Path

from benchmarks.processes import measure
from pcgbench.storage.files import write_text


def main() -> None:
    usage = measure("dvc", "repro", "--no-run-cache", *sys.argv[1:], echo=True)
    totals: Counter[str] = Counter()
    for stage, seconds in usage.stages_s.items():
        totals[stage.partition("@")[0]] += round(seconds)
    print(*(f"{seconds:6} s  {stage}" for stage, seconds in totals.most_common()), sep="\n")
    print(
        f"{usage.seconds / 60:.1f} min, cores {usage.busy_percent:.0f}% busy, {usage.peak_gb:.2f} GB at most"
    )
    name = "_".join(["cold", *(Path(target).parts[0] for target in sys.argv[1:2])])
    write_text(Path(f"data/bench/{name}.json"), json.dumps(asdict(usage), indent=1) + "\n")


if __name__ == "__main__":
    main()
