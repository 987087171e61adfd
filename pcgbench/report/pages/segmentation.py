"""How well each segmenter finds S1 and S2, by population."""

from pathlib import Path

import pandas as pd

from pcgbench.report.rendering import render
from pcgbench.report.results import Results
from pcgbench.report.tables import onset_f1, populations_and_total, write_csv


def write(results: Results, folder: Path) -> str:
    rows, failures = [], {}
    trained_on = {name: entry.train_on for name, entry in results.study.params.segmenters.items()}
    for name in trained_on:
        outcomes = pd.read_parquet(results.study.states(name).require() / "outcomes.parquet")
        for source in ("reference", "springer_matlab"):
            if f"{source}_tp" in outcomes and (source == "reference" or name == "springer"):
                parts = populations_and_total(outcomes)
                rows += [(name, source, part, onset_f1(table, source)) for part, table in parts.items()]
        failures[name] = outcomes[outcomes["outcome"] == "no_cycles"]
    scores = pd.DataFrame(rows, columns=["segmenter", "against", "population", "f1"])
    write_csv(scores, folder / "f1.csv")
    return render(
        "pages/segmentation", results=results, scores=scores, failures=failures, trained_on=trained_on
    )
