"""How well each segmenter finds S1 and S2, by population."""

from pathlib import Path

import pandas as pd

from pcgbench.report import markdown
from pcgbench.report.results import Results
from pcgbench.report.tables import onset_f1, populations_and_total, write_csv

_SOURCES = {"reference": "annotated states", "springer_matlab": "Springer's MATLAB output"}


def write(results: Results, folder: Path) -> str:
    rows, failures = [], []
    for name, entry in results.study.params["segmenters"].items():
        outcomes = pd.read_parquet(results.study.states(name).require() / "outcomes.parquet")
        for source in _SOURCES:
            if f"{source}_tp" in outcomes and (source == "reference" or name == "springer"):
                parts = populations_and_total(outcomes)
                rows += [(name, source, part, onset_f1(table, source)) for part, table in parts.items()]
        failed = outcomes[outcomes["outcome"] == "no_cycles"]
        trained = (
            "without the population that it segments"
            if entry["train_on"] == "others"
            else f"on {entry['train_on']}"
        )
        failures.append(
            (
                f"`{name}` found no whole cycle in {len(failed)} of the recordings, {failed['clean'].sum()} "
                "of them clean; these are answered and scored like the rest."
                if len(failed)
                else f"`{name}` found a whole cycle in every recording."
            )
            + (f" It is trained {trained}." if results.is_2016 else "")
        )
    scores = pd.DataFrame(rows, columns=["segmenter", "against", "population", "f1"])
    write_csv(scores, folder / "f1.csv")
    lines = [
        [name, _SOURCES[source], *(markdown.number(score, 2) for score in part["f1"])]
        for (name, source), part in scores.groupby(["segmenter", "against"], sort=False)
    ]
    return results.document(
        "Segmentation",
        "F1 of S1 and S2 onsets within 60 ms, on clean recordings, outside the spans annotated as noise."
        if rows
        else "This corpus has no annotated states to measure against; the shipped segmenters were used.",
        markdown.filled_table(["Segmenter", "Against", *scores["population"].unique()], lines),
        markdown.bullets(failures),
        "The annotated states are the output of Springer's segmenter, corrected by the Challenge's "
        "organisers (Liu et al. 2016), so they favour that segmenter."
        if results.is_2016
        else "",
    )
