"""What the front page says beside the leaderboard. Each is found by what its runs are, not by their names."""

from typing import Any, Literal

import numpy as np
import pandas as pd

from pcgbench.evaluation.metrics import interval
from pcgbench.evaluation.settings import POPULATION
from pcgbench.report.estimates import Estimate, estimate
from pcgbench.report.leaderboard import Leaderboard
from pcgbench.report.papers import Paper
from pcgbench.report.results import Results


def papers_table(results: Results, papers: dict[str, Paper]) -> pd.DataFrame:
    """Every run on a paper's page. A figure from the hidden test set has a line to itself."""
    rows: list[dict[str, Any]] = [
        {"paper": page, "experiment": name, "protocol": protocol, "reading": results.reading(name, protocol)}
        | results.summary(name, protocol)
        for page in papers
        for name, protocol in results.runs
        if name in results.experiments and results.study.params.experiments[name].page == page
    ]
    rows += [
        {"paper": page, "experiment": paper.experiment, "protocol": "hidden", "published": paper.published}
        | {"reading": results.about[paper.experiment].reading}
        for page, paper in papers.items()
        if paper.hidden and results.is_2016
    ]
    columns = ["paper", "experiment", "protocol", "reading", "published", "score", "ci_low", "ci_high"]
    return pd.DataFrame(rows, columns=columns).sort_values("paper", kind="stable")


def twins(results: Results, papers: dict[str, Paper]) -> dict[str, Any] | None:
    """A paper's replica with copies of a recording across folds, and with them kept together."""
    protocols = {
        entry.get("together", False): p for p, entry in results.protocols.items() if entry["kind"] == "twins"
    }
    for page, paper in papers.items():
        keys = [(paper.replica or "", protocols.get(together, "")) for together in (False, True)]
        if results.is_2016 and all(key in results.runs for key in keys):
            across, together = (results.estimate(*key) for key in keys)
            explains = explained(paper.published, across, together)
            return {"page": page, "across": across, "together": together, "explains": explains}
    return None


def explained(published: float, leaky: Estimate, honest: Estimate) -> Literal["all", "part", "none"]:
    """How much of the gap between an `honest` score and a `published` one a leak would account for."""
    if not (leaky - honest).is_finding() or leaky.value < honest.value:
        return "none"
    if interval(honest.resampled)[1] < published <= interval(leaky.resampled)[1]:
        return "all"
    return "part" if leaky.value < published else "none"


def deaf_baseline(board: Leaderboard) -> str | None:
    """The method that knows a recording's population and nothing else."""
    columns = {name: each.get("features", {}).get("columns") for name, each in board.results.settings.items()}
    return next((name for name in board.shown if columns.get(name) == [POPULATION]), None)


def lead(board: Leaderboard) -> dict[str, Any] | None:
    """The first method's lead in L. It can rest on one small population, which L weighs like any other."""
    if "lopo" not in board.headings or len(names := board.ranked("lopo", board.shown)[:2]) < 2:
        return None
    tables = [board.results.runs[name, "lopo"].predictions for name in names]
    sizes = board.results.corpus.records["population"].value_counts()
    first, second = (estimate(board.results.bootstrap, t[t["population"] != sizes.idxmin()]) for t in tables)
    gap = board.difference(names[0], names[1], "lopo")
    return {"names": names, "gap": gap, "sizes": sizes, "without": first - second}


def adaptation(results: Results) -> pd.DataFrame:
    """A line for each run under a protocol of the kind `adapt`, with its `gain` over the method's first."""
    sizes = {p: entry["recordings"] for p, entry in results.protocols.items() if entry["kind"] == "adapt"}
    rows = []
    for name in results.experiments:
        ran = sorted((p for p in sizes if (name, p) in results.runs), key=sizes.__getitem__)
        for protocol in ran if len(ran) > 1 else ():
            score, tested = results.estimate(name, protocol), results.runs[name, protocol].predictions
            place = {"title": results.title(name), "recordings": sizes[protocol], "fewest": sizes[ran[0]]}
            gain = {"gain": score - results.estimate(name, ran[0]), "tested": np.unique(tested["fold"])}
            rows.append(place | gain | score.columns("score"))
    return pd.DataFrame(rows)
