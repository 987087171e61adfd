"""The diastolic-bands paper's page: its training set, its quality gate and its seven features."""

from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd

from pcgbench.report.results import Results
from pcgbench.report.variants import PaperPage
from pcgbench.types import ABNORMAL, NORMAL


def write(results: Results, folder: Path) -> str:
    page, records = PaperPage(results, "diastolic_bands"), results.corpus.records
    clean = pd.DataFrame(
        {
            name: (records["clean"] & (records["label"] == label)).groupby(records["population"]).sum()
            for name, label in (("normal", NORMAL), ("abnormal", ABNORMAL))
        }
    )
    runs = {protocol: run for (name, protocol), run in results.runs.items() if name == page.paper.experiment}
    ungated = {
        protocol: run.predictions.assign(answer=np.where(run.predictions["decision"] > 0, ABNORMAL, NORMAL))
        for protocol, run in runs.items()
    }
    # Each block names a measure alike, after its own name.
    seven = [c.partition("/")[2] for run in [*runs.values()][:1] for c in run.config["features"]["columns"]]
    folds = [fold for run in results.runs.values() for fold in run.folds if "selected" in fold]
    chosen = Counter(name.partition("/")[2] for fold in folds for name in fold["selected"])
    return page.render(clean=clean, runs=runs, ungated=ungated, seven=seven, chosen=chosen, folds=len(folds))
