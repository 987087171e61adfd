"""All methods on identical folds, with intervals and paired differences from the best."""

import hashlib
from functools import cache, cached_property
from typing import NamedTuple

import pandas as pd

from pcgbench.evaluation.split_files import read_folds
from pcgbench.report.estimates import Estimate
from pcgbench.report.evaluated import NETWORKS, RECORD_COLUMNS, STUDY
from pcgbench.report.results import Results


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
    "pooled": Column("balanced", "Balanced"),
}
_ENDS = ("", "_low", "_high")


class Leaderboard:
    """`names` are all methods but replicas, as in leaderboard.csv, and `shown` those on the front page.

    A protocol that is no column becomes one for a submission, or for an experiment that has no other.
    """

    def __init__(self, results: Results) -> None:
        self.results = results
        keys = [key for key in results.runs if results.reading(*key) != "replica"]
        shown = {name for name, _ in keys if results.about[name].leaderboard is not False}
        usual = {column.protocol for column in COLUMNS.values()}
        placed = {name for name, protocol in keys if protocol in usual and results.origins[name] == STUDY}
        keys = [(name, protocol) for name, protocol in keys if protocol in usual or name in shown - placed]
        self.names = list(dict.fromkeys(name for name, _ in keys))
        self.shown = [name for name in self.names if name in shown]
        self.repeats = {protocol: self._shared_repeats(protocol) for _, protocol in keys}
        columns = {name: column for name, column in COLUMNS.items() if column.protocol in self.repeats}
        self.columns = columns | {p: Column(p, p) for p in self.repeats if p not in usual}

    def _shared_repeats(self, protocol: str) -> int:
        """As many as all of the study's own methods ran, so that no submission changes their scores."""
        ran = {name: count for name in self.names if (count := self.results.repeats(name, protocol))}
        return min(
            [n for name, n in ran.items() if self.results.origins[name] == STUDY] or [max(ran.values())]
        )

    def repeats_of(self, name: str, column: str) -> int:
        """How many repeats the cell rests on; 0 if it is empty."""
        protocol = self.columns[column].protocol
        return min(self.results.repeats(name, protocol), self.repeats[protocol])

    def estimate(self, name: str, column: str, repeats: int = 0) -> Estimate:
        protocol, _, measure = self.columns[column]
        return self.results.estimate(name, protocol, measure, repeats or self.repeats_of(name, column))

    def difference(self, name: str, other: str, column: str) -> Estimate:
        """On the repeats that both ran."""
        repeats = min(self.repeats_of(name, column), self.repeats_of(other, column))
        return self.estimate(name, column, repeats) - self.estimate(other, column, repeats)

    def ranked(self, column: str, among: list[str]) -> list[str]:
        """Those that ran all of the column's repeats, best first."""
        whole = [
            n for n in among if self.repeats_of(n, column) == self.repeats[self.columns[column].protocol]
        ]
        scores = pd.Series({name: self.estimate(name, column).value for name in whole}, dtype=float)
        return list(scores.dropna().sort_values(ascending=False, kind="stable").index)

    def leads(self, name: str, column: str) -> bool:
        """Whether no method that is shown beats it by a finding."""
        ranked = self.ranked(column, self.shown)
        return name in ranked and not self.difference(name, ranked[0], column).is_finding()

    def folds_hash(self, protocol: str, repeats: int) -> str:
        """Of the record table and the protocol's first folds: what two methods must share."""
        records = self.results.corpus.records[RECORD_COLUMNS]
        digest = hashlib.sha256(records.to_csv(lineterminator="\n").encode())
        for fold in read_folds(self.results.study.splits().path, protocol, repeats=repeats):
            digest.update(str([fold.train.tolist(), fold.test.tolist()]).encode())
        return digest.hexdigest()[:16]

    @cached_property
    def networks(self) -> pd.DataFrame:
        """The lines of networks/summary.csv for these columns. `matches` if measured on these folds."""
        lines = self.results.networks[self.results.networks["column"].isin(list(self.columns))]
        hashed = cache(self.folds_hash)
        matches = [hashed(self.columns[x.column].protocol, x.repeats) == x.folds for x in lines.itertuples()]
        return lines.assign(matches=pd.Series(matches, lines.index, bool))

    @cached_property
    def table(self) -> pd.DataFrame:
        """By method, the networks among them, best on the first column first."""
        results = self.results
        rows = {name: {"origin": results.origins[name], "title": results.title(name)} for name in self.names}
        figures: dict[str, dict[str, float]] = {name: {} for name in (*rows, *self.networks["experiment"])}
        filled = {column: ranked[0] for column in self.columns if (ranked := self.ranked(column, self.names))}
        for column, best in filled.items():
            for name in (name for name in self.names if self.repeats_of(name, column)):
                figures[name] |= self.estimate(name, column).columns(column)
                figures[name] |= self.difference(name, best, column).columns(f"{column}_gap")
        for line in self.networks.query("matches").to_dict("records"):
            rows[line["experiment"]] = {"origin": NETWORKS, "title": line["title"]}
            figures[line["experiment"]] |= {line["column"] + end: line[f"value{end}"] for end in _ENDS}
        parts = [f"{column}{gap}{end}" for column in filled for gap in ("", "_gap") for end in _ENDS]
        index = pd.Index(list(rows), name="experiment")
        table = pd.DataFrame(
            [figures[name] | rows[name] for name in rows], index, [*parts, "origin", "title"]
        )
        return table.sort_values(list(filled), ascending=False, kind="stable")

    @cached_property
    def front(self) -> pd.DataFrame:
        """The rows of `table` that the front page shows."""
        return self.table.drop(list(set(self.names) - set(self.shown)))

    @cached_property
    def headings(self) -> dict[str, str]:
        """Of the columns worth showing."""
        headings = {
            key: c.heading for key, c in self.columns.items() if key in self.front.dropna(axis=1, how="all")
        }
        if "lopo" in headings:
            headings.pop("grouped_auc", None)
        if self.results.corpus.records["population"].nunique() == 1:
            headings.pop("within_population", None)
        return headings
