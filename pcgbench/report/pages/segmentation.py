"""How well each segmenter finds S1 and S2, by population."""

from pathlib import Path

import pandas as pd

from pcgbench.report import markdown
from pcgbench.report.results import Results
from pcgbench.segmentation.accuracy import f1

_SOURCES = {"reference": "annotated states", "springer_matlab": "Springer's MATLAB output"}


def write(results: Results, folder: Path) -> str:
    rows, failures = [], []
    for name, entry in results.study.params["segmenters"].items():
        outcomes = pd.read_parquet(results.study.states(name).require() / "outcomes.parquet")
        clean = outcomes[outcomes["clean"]]
        for source in _SOURCES:
            if f"{source}_tp" in clean and (source == "reference" or name == "springer"):
                counts = clean.groupby("population")[
                    [f"{source}_{count}" for count in ("tp", "fp", "fn")]
                ].sum()
                scores = {population: f1(*row) for population, row in counts.iterrows()} | {
                    "all": f1(*counts.sum())
                }
                rows += [(name, source, population, score) for population, score in scores.items()]
        failed = outcomes[outcomes["outcome"] == "no_cycles"]
        trained = (
            "without the population that it segments"
            if entry["train_on"] == "others"
            else f"on {entry['train_on']}"
        )
        failures.append(
            f"`{name}` found no whole cycle in {len(failed)} recordings, {failed['clean'].sum()} of them "
            "clean; these are answered and scored like the rest."
            + (f" It is trained {trained}." if results.is_2016 else "")
        )
    scores_table = pd.DataFrame(rows, columns=["segmenter", "against", "population", "f1"])
    scores_table.to_csv(folder / "f1.csv", index=False, float_format="%.2f")
    lines = [
        [name, _SOURCES[source], *(markdown.number(score, 2) for score in part["f1"])]
        for (name, source), part in scores_table.groupby(["segmenter", "against"], sort=False)
    ]
    return results.document(
        "Segmentation",
        "F1 of S1 and S2 onsets within 60 ms, on clean recordings, outside the spans annotated as noise.",
        markdown.table(["Segmenter", "Against", *scores_table["population"].unique()], lines)
        if rows
        else "This corpus has no annotated states to measure against; the shipped segmenters were used.",
        markdown.bullets(failures),
        "The annotated states are the output of Springer's segmenter, corrected by the Challenge's "
        "organisers (Liu et al. 2016), so they favour that segmenter."
        if results.is_2016
        else "",
    )
