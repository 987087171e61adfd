"""A paper beside its readings and their variants, for templates/pages/paper.md.j2."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from pcgbench.evaluation.runs import Run
from pcgbench.report.estimates import Estimate, estimate
from pcgbench.report.papers import read_papers
from pcgbench.report.rendering import render
from pcgbench.report.results import Results


class NoPaper(Exception):
    """As under the conf/ of a release before 0.3."""


class PaperPage:
    """`runs` are those of the page under the paper's protocol, by experiment."""

    def __init__(self, results: Results, name: str) -> None:
        if name not in (papers := read_papers(results.study.root)):
            raise NoPaper(f"conf/paper/{name}.yaml is missing, so its page only lists scores. Restore it.")
        self.results, self.name, self.paper = results, name, papers[name]
        self.runs = {e: run for (e, protocol), run in results.runs.items() if protocol == self.paper.protocol}

    def published(self, row: str, column: str) -> float | None:
        """One of the paper's `figures`, which belong beside ours only on the corpus that they came from."""
        return self.paper.figures.get(row, {}).get(column) if self.results.is_2016 else None

    def run(self, experiment: str | None, protocol: str) -> Run | None:
        return self.results.runs.get((experiment or "", protocol))

    def score(self, predictions: pd.DataFrame, measure: str = "score") -> Estimate:
        return estimate(self.results.bootstrap, predictions, measure)

    def changes(self) -> Iterator[tuple[str, str, Estimate, Estimate]]:
        """Each variant under each protocol that its baseline shares: its score, and what it gains."""
        for name, protocol in self.results.runs:
            if (baseline := self.results.about[name].baseline) and self.run(baseline, protocol):
                score = self.results.estimate(name, protocol)
                yield name, protocol, score, score - self.results.estimate(baseline, protocol)

    def render(self, **context: Any) -> str:
        return render(f"pages/{self.name}", page=self, paper=self.paper, results=self.results, **context)
