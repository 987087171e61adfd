"""The front page's two figures."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from pcgbench.evaluation.metrics import by_fold, by_population
from pcgbench.report.leaderboard import BASELINE, COLUMNS
from pcgbench.report.results import Results
from pcgbench.style import COLOURS, heat_map, panels

_ROW_INCHES = 0.22


def headline_figure(board: pd.DataFrame) -> Figure:
    """The measures of the leaderboard's first protocol, with the fall to L where populations are unseen."""
    first, *others = headings = board.attrs["headings"]
    protocol = {name: column.protocol for name, column in COLUMNS.items()}
    alike = [name for name in others if name in protocol and protocol[name] == protocol.get(first)]
    columns, board = [first, *alike], board.dropna(subset=first)
    figure, grid = panels(
        1,
        len(columns),
        size=(6.5 + 1.7 * len(alike), 1.3 + _ROW_INCHES * len(board)),
        width_ratios=[1.7] + [1] * len(alike),
        sharey=True,
        squeeze=False,
    )
    y = np.arange(len(board))
    for axes, column in zip(grid[0], columns, strict=True):
        axes.hlines(y, board[f"{column}_low"], board[f"{column}_high"], color=COLOURS[1])
        axes.plot(board[column], y, "D", ms=4, color=COLOURS[1])
        axes.axvline(50, color=COLOURS[-1], linestyle=":", linewidth=0.8)
        axes.set(title=headings[column], axisbelow=True)
        axes.grid(color="#eeeeee")
    axes = grid[0, 0]
    if first == "lopo" and "grouped" in headings:
        axes.hlines(y, board["lopo"], board["grouped"], color="#dddddd", linewidth=3, zorder=1)
        axes.plot(board["grouped"], y, "o", ms=5, color=COLOURS[0], label="populations known (grouped)")
        axes.plot([], "D-", ms=4, color=COLOURS[1], label="population unseen (lopo)")
        figure.legend(loc="outside upper right", ncols=2)
    axes.set_yticks(y, _names(board))
    axes.set_ylim(len(board) - 0.4, -0.6)
    figure.supxlabel("percent, with 95% intervals; 50 is chance", fontsize=9, x=0.99, ha="right")
    return figure


def population_figure(results: Results, board: pd.DataFrame) -> Figure:
    """Each method's score in each population, known and unseen. In a single one, its rate in each class."""
    titles = {"lopo": "Population unseen (lopo)", "grouped": "Population known (grouped)"}
    single = results.corpus.records["population"].nunique() == 1
    if single:
        titles = {"grouped": "Right answers (grouped)"}
    ran = [protocol for name, protocol in results.runs if name in board.index]
    protocols = [protocol for protocol in titles if protocol in ran] or ran[:1]
    board = board[[any((name, p) in results.runs for p in protocols) for name in board.index]]
    across = 4 if single else results.corpus.records["population"].nunique()
    size = (3.8 + len(protocols) * (0.8 + 0.35 * across), 1.2 + _ROW_INCHES * len(board))
    figure, grid = panels(1, len(protocols), size=size, sharey=True, squeeze=False)
    for axes, protocol in zip(grid[0], protocols, strict=True):
        runs = {
            name: results.runs[name, protocol] for name in board.index if (name, protocol) in results.runs
        }
        rows = {name: (_by_class if single else by_population)(run.predictions) for name, run in runs.items()}
        image = heat_map(
            axes,
            pd.DataFrame(rows).T.reindex(board.index).set_axis(_names(board)),
            upright=10 if single else 4,
        )
        axes.set_title(titles.get(protocol, protocol))
    figure.colorbar(image, ax=grid[0], label="percent" if single else "score", aspect=40)
    return figure


def _by_class(predictions: pd.DataFrame) -> pd.Series:
    return by_fold(predictions)[["sensitivity", "specificity"]].mean().set_axis(["abnormal", "normal"])


def _names(board: pd.DataFrame) -> list[str]:
    return [board.attrs["names"][name] + " (never listens)" * (name == BASELINE) for name in board.index]
