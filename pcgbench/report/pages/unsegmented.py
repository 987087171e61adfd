"""The unsegmented-ensemble paper's page: its Table 1, and what its repeated recordings are worth."""

from pathlib import Path

import pandas as pd

from pcgbench.evaluation.metrics import by_fold, score_of
from pcgbench.report.findings import explained
from pcgbench.report.results import Results
from pcgbench.report.variants import PaperPage


def write(results: Results, folder: Path) -> str:
    page = PaperPage(results, "unsegmented")
    table_1 = {
        (name, rule): by_fold(run.predictions, f"answer_{rule}").dropna().mean()
        for name, run in page.runs.items()
        for rule in page.paper.figures
        if f"answer_{rule}" in run.predictions
    }
    across, together = (page.run(page.paper.replica, f"twins_{way}") for way in ("across", "together"))
    helpers = {"twins_score": twins_score, "explained": explained}
    return page.render(table_1=table_1, across=across, together=together, **helpers)


def twins_score(predictions: pd.DataFrame) -> float:
    """Of the recordings that are tested twice."""
    return score_of(predictions[predictions.duplicated(["repeat", "record"], keep=False)]).score
