"""The front page's figures, each to be shown at about 800 pixels."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from pcgbench.evaluation.metrics import by_fold, by_population
from pcgbench.report.leaderboard import Leaderboard
from pcgbench.style import COLOURS, heat_map, panels

_WIDTH_INCHES, _ROW_INCHES = 7.3, 0.28
_LEGEND = {"lopo": "Population unseen (L)", "grouped": "Population known (grouped)"}


def headline_figure(board: Leaderboard) -> Figure:
    """The leaderboard's first column; where that is L, with the fall to it from known populations."""
    first = next(iter(board.headings))
    columns = [first, "grouped"] if first == "lopo" and "grouped" in board.headings else [first]
    rows = board.front.dropna(subset=first)
    figure, axes = panels(size=(_WIDTH_INCHES, 1.1 + _ROW_INCHES * len(rows)))
    y = np.arange(len(rows))
    axes.hlines(y, rows[first], rows[columns[-1]], color="#e4e4e4", linewidth=7)
    for column, colour, marker in zip(columns, COLOURS[1::-1], "Do", strict=False):
        axes.hlines(y, rows[f"{column}_low"], rows[f"{column}_high"], color=colour, linewidth=1.2)
        axes.plot(
            rows[column], y, marker, ms=5.5, color=colour, label=_LEGEND.get(column, board.headings[column])
        )
    axes.axvline(50, color=COLOURS[-1], linestyle=":", linewidth=0.8)
    axes.set_yticks(y, rows["title"].map(_short))
    axes.set(ylim=(len(rows) - 0.4, -0.6), xlabel="Challenge score with 95% interval; 50 is chance")
    figure.legend(loc="outside upper right", ncols=2)
    return figure


def population_figure(board: Leaderboard) -> Figure:
    """Each method's score in each population, unseen and known. In a single one, its rate in each class."""
    runs, single = board.results.runs, board.results.corpus.records["population"].nunique() == 1
    ran = [board.columns[column].protocol for column in board.headings]
    protocols = [protocol for protocol in _LEGEND if protocol in ran] or ran[:1]
    names = [name for name in board.front.index if any((name, p) in runs for p in protocols)]
    width = max(
        _WIDTH_INCHES, 3.5 + 0.3 * len(protocols) * board.results.corpus.records["population"].nunique()
    )
    figure, grid = panels(
        1, len(protocols), size=(width, 1 + _ROW_INCHES * len(names)), sharey=True, squeeze=False
    )
    for axes, protocol in zip(grid[0], protocols, strict=True):
        tables = {name: runs[name, protocol].predictions for name in names if (name, protocol) in runs}
        scores = pd.DataFrame(
            {name: (_by_class if single else by_population)(t) for name, t in tables.items()}
        )
        heat_map(
            axes,
            scores.T.reindex(names).set_axis(board.front["title"][names].map(_short)),
            upright=10 if single else 4,
        )
        axes.set_title("Right answers" if single else _LEGEND.get(protocol, protocol))
    return figure


def adapt_figure(scores: pd.DataFrame) -> Figure:
    """`scores` has a line for each `title` and number of `recordings`."""
    figure, axes = panels(size=(_WIDTH_INCHES, 3))
    methods = scores.groupby("title", sort=False)
    for index, (title, part) in enumerate(methods):
        # A little apart, so that no interval hides another.
        x = part["recordings"] + 0.012 * scores["recordings"].max() * (index - (len(methods) - 1) / 2)
        (line,) = axes.plot(x, part["score"], "o-", ms=4, label=_short(title))
        axes.vlines(x, part["score_low"], part["score_high"], color=line.get_color(), linewidth=1)
    axes.axhline(50, color=COLOURS[-1], linestyle=":", linewidth=0.8)
    axes.set(xticks=scores["recordings"].unique(), xlabel="Labelled recordings of the new population")
    axes.set_ylabel("Challenge score")
    figure.legend(loc="outside right upper")
    return figure


def _by_class(predictions: pd.DataFrame) -> pd.Series:
    return by_fold(predictions)[["sensitivity", "specificity"]].mean().set_axis(["abnormal", "normal"])


def _short(title: str) -> str:
    return title if len(title) <= 48 else f"{title[:30]}…{title[-17:]}"
