"""Score the scaled time-frequency blocks at each of their sizes, for the paper's size curves."""

import json

import pandas as pd

from pcgbench.evaluation.job import Job
from pcgbench.evaluation.metrics import by_fold
from pcgbench.storage.artifacts import atomic_folder
from pcgbench.study import DATA, Study
from stages import run


def main() -> None:
    study = Study.here()
    settings = study.params["size_curves"]
    config = json.loads((DATA / "settings/size_curves.json").read_text())
    rows = []
    for block in settings["blocks"]:
        for time, frequency in study.entry("blocks", block)["settings"]["sizes"]:
            if settings["fixed_size"] in (time, frequency):
                job = Job(study, config | {"features": {"columns": [f"{block}/t{time}f{frequency}_*"]}})
                for each in job.run(job.folds([settings["protocol"]])[0]):
                    rates = by_fold(each.predictions)[["sensitivity", "specificity", "score"]].mean()
                    rows.append([block, time, frequency, *rates])
                    print(f"{block} {time} x {frequency}: {rates['score']:.2f}")
    with atomic_folder(DATA / "evaluations/scaled_tfr/sizes") as folder:
        columns = ["block", "time", "frequency", "sensitivity", "specificity", "score"]
        pd.DataFrame(rows, columns=columns).to_parquet(folder / "curves.parquet")


if __name__ == "__main__":
    run(main)
