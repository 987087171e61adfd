"""Time every stage of `dvc repro --force`: `python -m benchmarks.cold [TARGET...]`."""

import json
import shutil
import sys
from collections import Counter
from dataclasses import asdict
from pathlib import Path

from benchmarks.processes import measure
from pcgbench.storage.files import write_text


def main() -> None:
    shutil.rmtree("data/template_cache", ignore_errors=True)
    usage = measure("dvc", "repro", "--force", *sys.argv[1:], echo=True)
    totals: Counter[str] = Counter()
    for stage, seconds in usage.stages_s.items():
        totals[stage.partition("@")[0]] += round(seconds)
    print(*(f"{seconds:6} s  {stage}" for stage, seconds in totals.most_common()), sep="\n")
    print(f"{usage.seconds / 60:.1f} minutes, {usage.peak_gb:.2f} GB at most")
    write_text(Path("data/bench/cold.json"), json.dumps(asdict(usage), indent=1) + "\n")


if __name__ == "__main__":
    main()
