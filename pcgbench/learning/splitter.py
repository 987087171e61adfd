"""Dividing recordings into a side that trains and one that tests."""

import numpy as np
import pandas as pd

from pcgbench.types import ABNORMAL, NORMAL, Ints

Split = tuple[Ints, Ints]


class Splitter:
    """Draws splits of any subset of a record table, always stratified by population and class."""

    def __init__(self, records: pd.DataFrame, rng: np.random.Generator) -> None:
        if "corpus" in records:  # Two corpora may use the same IDs and names, for other people and devices.
            records = records.assign(
                **{c: records["corpus"] + "/" + records[c] for c in ("group", "population")}
            )
        self.population, self.label = records["population"].to_numpy(str), records["label"].to_numpy()
        self.group = pd.factorize(records["group"])[0]
        self.cell = 4 * pd.factorize(records["population"])[0] + np.maximum(self.label, 0)
        self.rows, self.rng = np.arange(len(records)), rng

    def of(self, rows: Ints, *populations: str) -> Ints:
        return rows[np.isin(self.population[rows], populations)]

    def _dealt(self, rows: Ints) -> Ints:
        """`rows` ordered by class and population, and at random within those."""
        shuffled = self.rng.permutation(rows)
        return shuffled[np.lexsort((self.cell[shuffled], self.label[shuffled]))]

    def holdout(self, rows: Ints, test_share: float) -> Split:
        dealt = self._dealt(rows)
        tested = np.diff(np.floor(np.arange(len(rows) + 1) * test_share + self.rng.random())) > 0
        return np.sort(dealt[~tested]), np.sort(dealt[tested])

    def kfold(self, rows: Ints, folds: int) -> list[Split]:
        dealt = self._dealt(rows)
        return [(np.setdiff1d(rows, dealt[k::folds]), np.sort(dealt[k::folds])) for k in range(folds)]

    def grouped(self, rows: Ints, folds: int) -> list[Split]:
        """Largest groups first, each to the fold that has least of its populations and classes.

        scikit-learn's StratifiedGroupKFold does the same, but refuses corpora with only small strata.
        """
        group = np.unique(self.group[rows], return_inverse=True)[1]
        counts = np.zeros((group.max() + 1, self.cell.max() + 1))
        np.add.at(counts, (group, self.cell[rows]), 1)
        order = self.rng.permutation(len(counts))
        filled, fold_of = np.zeros((folds, counts.shape[1])), np.empty(len(counts), dtype=int)
        for index in order[np.argsort(-counts[order].sum(axis=1), kind="stable")]:
            fold_of[index] = np.lexsort((filled.sum(axis=1), filled @ counts[index]))[0]
            filled[fold_of[index]] += counts[index]
        return [(rows[fold_of[group] != k], rows[fold_of[group] == k]) for k in range(folds)]

    def leave_out(self, rows: Ints, population: str) -> Split:
        """A subject recorded in several populations leaves the training side too."""
        test = self.of(rows, population)
        return rows[~np.isin(self.group[rows], self.group[test])], test

    def populations(self, rows: Ints) -> list[str]:
        return np.unique(self.population[rows]).tolist()

    def usable(self, splits: list[Split]) -> list[Split]:
        return [split for split in splits if all(map(self.has_both_classes, split))]

    def has_both_classes(self, rows: Ints) -> bool:
        return {NORMAL, ABNORMAL} <= set(np.unique(self.label[rows]))
