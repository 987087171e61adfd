"""All methods on identical folds, with intervals and paired differences from the best."""

from functools import cached_property
from typing import NamedTuple

import pandas as pd

from pcgbench.report import markdown
from pcgbench.report.estimates import Estimate, estimate, gap_text
from pcgbench.report.results import Results
from pcgbench.report.submissions import STUDY

BASELINE = "population_prior"
# In an experiment's name, it keeps the experiment to its own page.
ABLATION = "_without_"


class Column(NamedTuple):
    protocol: str
    heading: str
    measure: str = "score"


# By their names in leaderboard.csv.
COLUMNS = {
    "lopo": Column("lopo", "Unseen: L"),
    "wL": Column("lopo", "Unseen: wL", "wL"),
    "lopo_auc": Column("lopo", "Unseen: mean AUC", "auc"),
    "grouped": Column("grouped", "Grouped"),
    "grouped_auc": Column("grouped", "Grouped: AUC", "auc"),
    "within_population": Column("grouped", "Within population", "within_population"),
    "pooled": Column("balanced", "Pooled"),
}


class Leaderboard:
    """A row for each method that ran under some column's protocol, ablations apart.

    A protocol that is no column becomes one if a submission has it.
    """

    def __init__(self, results: Results) -> None:
        self.results = results
        usual = {column.protocol for column in COLUMNS.values()}
        own = [(n, p) for n, p in results.runs if p in usual and ABLATION not in n and self._is_own(n)]
        keys = [*own, *results.submissions.runs]
        self.names = list(dict.fromkeys(name for name, _ in keys))
        protocols = dict.fromkeys(protocol for _, protocol in keys)
        self.columns = {name: column for name, column in COLUMNS.items() if column.protocol in protocols}
        self.columns |= {p: Column(p, f"`{p}`") for p in protocols if p not in usual}
        self.repeats = {protocol: self._shared_repeats(protocol) for protocol in protocols}
        self._estimates: dict[tuple[str, str, int], Estimate] = {}

    def _is_own(self, name: str) -> bool:
        return self.results.submissions.origin(name) == STUDY

    def _ran(self, name: str, protocol: str) -> int:
        run = self.results.runs.get((name, protocol))
        return run.predictions["repeat"].nunique() if run else 0

    def _shared_repeats(self, protocol: str) -> int:
        """As many as all of the study's own methods ran, so that no submission changes their scores."""
        ran = {name: count for name in self.names if (count := self._ran(name, protocol))}
        return min([count for name, count in ran.items() if self._is_own(name)] or [max(ran.values())])

    def repeats_of(self, name: str, column: str) -> int:
        """How many repeats the cell rests on; 0 if it is empty."""
        protocol = self.columns[column].protocol
        return min(self._ran(name, protocol), self.repeats[protocol])

    def estimate(self, name: str, column: str, repeats: int | None = None) -> Estimate:
        key = name, column, repeats or self.repeats_of(name, column)
        if key not in self._estimates:
            protocol, _, measure = self.columns[column]
            table = self.results.runs[name, protocol].predictions
            self._estimates[key] = estimate(self.results.bootstrap, table[table["repeat"] < key[2]], measure)
        return self._estimates[key]

    def difference(self, name: str, other: str, column: str) -> Estimate:
        """On the repeats that both ran."""
        repeats = min(self.repeats_of(name, column), self.repeats_of(other, column))
        return self.estimate(name, column, repeats) - self.estimate(other, column, repeats)

    def best(self, column: str, among: list[str]) -> str | None:
        """Of those that ran all of the column's repeats."""
        whole = [
            n for n in among if self.repeats_of(n, column) == self.repeats[self.columns[column].protocol]
        ]
        scores = pd.Series({name: self.estimate(name, column).value for name in whole}, dtype=float).dropna()
        return scores.idxmax() if len(scores) else None

    @cached_property
    def table(self) -> pd.DataFrame:
        """By method, best on the first column first. `attrs["headings"]` are the columns worth showing."""
        rows: dict[str, dict[str, float]] = {name: {} for name in self.names}
        headings = {}
        for column in self.columns:
            if best := self.best(column, self.names):
                headings[column] = self.columns[column].heading
                for name in self.names:
                    if self.repeats_of(name, column):
                        rows[name] |= self.estimate(name, column).columns(column)
                        rows[name] |= self.difference(name, best, column).columns(f"{column}_gap")
        parts = [f"{c}{gap}{end}" for c in headings for gap in ("", "_gap") for end in ("", "_low", "_high")]
        table = pd.DataFrame(list(rows.values()), pd.Index(self.names, name="experiment"), parts)
        table = table.sort_values(list(headings), ascending=False, kind="stable")
        if "lopo" in headings:
            headings.pop("grouped_auc", None)
        if self.results.corpus.records["population"].nunique() == 1:
            headings.pop("within_population", None)
        table.attrs = {"headings": headings, "names": {n: self.results.submissions.marked(n) for n in rows}}
        return table

    @property
    def shown(self) -> list[str]:
        return list(self.table.attrs["headings"])


def leaderboard(results: Results) -> pd.DataFrame:
    return Leaderboard(results).table


def leaderboard_table(board: pd.DataFrame, *, gaps: bool = False) -> str:
    """The scores, or their paired differences from the best of each column."""
    headings = board.attrs["headings"]

    def cell(row: pd.Series, column: str) -> str:
        key = f"{column}_gap" if gaps else column
        return (gap_text if gaps else markdown.with_interval)(row[key], row[f"{key}_low"], row[f"{key}_high"])

    rows = [[board.attrs["names"][name], *(cell(row, c) for c in headings)] for name, row in board.iterrows()]
    return markdown.filled_table(["Method", *headings.values()], rows)
