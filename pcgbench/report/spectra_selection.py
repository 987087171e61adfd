"""Which of the cycle spectra's columns tell the classes apart."""

import warnings
from collections import Counter
from collections.abc import Mapping

import numpy as np
import pandas as pd
import scipy.stats
from matplotlib.figure import Figure

from pcgbench.evaluation.runs import Run
from pcgbench.style import panels
from pcgbench.types import ABNORMAL, NORMAL, Floats, Ints


def candidates(values: Floats, names: list[str], labels: Ints, run: Run) -> pd.DataFrame:
    """For each column such as `pair3_24hz`: where it lies, its |t|, and the share of folds that chose it."""
    table = pd.Series(names).str.extract(r"^(?P<kind>part|pair)(?P<position>\d+)_(?P<hz>[\d.]+)hz$")
    known = np.isfinite(values).all(axis=1)
    # All columns have the same degrees of freedom, so |t| ranks them as p does, and cannot underflow.
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        test = scipy.stats.ttest_ind(*(values[known & (labels == label)] for label in (ABNORMAL, NORMAL)))
    counts = Counter(name.partition("/")[2] for fold in run.folds for name in fold.get("selected", ()))
    table = table.assign(t=np.abs(test.statistic), selected=[counts[name] / len(run.folds) for name in names])
    return table.dropna(subset="kind").astype({"position": int, "hz": float})


def lowest_p_hz(table: pd.DataFrame, count: int) -> list[float]:
    """The frequencies whose best columns have the lowest p-values, lowest first."""
    return table.groupby("hz")["t"].max().nlargest(count).index.tolist()


def selection_figure(tables: Mapping[str, pd.DataFrame]) -> Figure:
    """Parts and pairs apart, each as a share of its candidates: pairs have twice the frequencies."""
    figure, grid = panels(len(tables), 2, size=(8.5, 0.5 + 2.1 * len(tables)), sharex="col", squeeze=False)
    highest_hz = max(table.loc[table["selected"] > 0, "hz"].max() for table in tables.values())
    for (left, right), (name, table) in zip(grid, tables.items(), strict=True):
        for kind, middle in (("part", 0), ("pair", 0.5)):
            own = table[table["kind"] == kind]
            left.plot(100 * own.groupby("hz")["selected"].mean(), ".-", label=f"{kind}s")
            by_position = 100 * own.groupby("position")["selected"].mean()
            right.bar(by_position.index + middle, by_position, width=0.42)
        left.set(ylabel="candidates selected (%)", xlim=(0, 1.1 * highest_hz + 8))
        left.set_title(name, loc="left")
        right.set_xticks(table["position"].unique())
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside upper right", ncols=2)
    grid[-1, 0].set_xlabel("frequency (Hz)")
    grid[-1, 1].set_xlabel("part of the cycle, from the onset of S1")
    return figure
