"""All methods on identical folds, with intervals and paired differences from the best."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from pcgbench.evaluation.metrics import by_fold, by_population, interval
from pcgbench.report import markdown
from pcgbench.report.results import Results
from pcgbench.report.style import COLOURS, panels

BASELINE = "population_prior"
# Each column's protocol, and its heading.
COLUMNS = {
    "pooled": ("balanced", "Pooled"),
    "grouped": ("grouped", "Grouped"),
    "within_population": ("grouped", "Within population"),
    "lopo": ("lopo", "Unseen population (LOPO)"),
}


def leaderboard(results: Results) -> pd.DataFrame:
    """A row per experiment that ran under every column's protocol, best on the last column first."""
    available = {protocol for _, protocol in results.runs}
    columns = {column: protocol for column, (protocol, _) in COLUMNS.items() if protocol in available}
    names = [name for name in results.experiments if all((name, p) in results.runs for p in columns.values())]
    board = pd.DataFrame(index=pd.Index(names, name="experiment"))
    for column, protocol in columns.items() if names else ():
        tables = [results.runs[name, protocol].predictions for name in names]
        repeats = min(table["repeat"].nunique() for table in tables)
        tables = [table[table["repeat"] < repeats] for table in tables]
        if column == "within_population":
            scores = np.array([by_population(table).mean() for table in tables])
            resampled = [results.bootstrap.scores(table, ("population",)) for table in tables]
        else:
            scores = np.array([by_fold(table)["score"].mean() for table in tables])
            resampled = [results.bootstrap.scores(table) for table in tables]
        if np.isnan(scores).all():
            continue
        best = int(np.nanargmax(scores))
        board[column] = scores
        board[[f"{column}_low", f"{column}_high"]] = [interval(each) for each in resampled]
        board[f"{column}_gap"] = scores - scores[best]
        board[[f"{column}_gap_low", f"{column}_gap_high"]] = [
            interval(r - resampled[best]) for r in resampled
        ]
        board.attrs[f"{column}_repeats"] = repeats
    ranked_by = [column for column in COLUMNS if column in board][-1:]
    return board.sort_values(ranked_by, ascending=False, kind="stable")


def leaderboard_table(board: pd.DataFrame, *, gaps: bool = False) -> str:
    """The scores, or their paired differences from the best of each column."""
    columns = [column for column in COLUMNS if column in board]

    def cell(row: pd.Series, column: str) -> str:
        key = f"{column}_gap" if gaps else column
        if gaps and row[key] == 0:
            return "best"
        return markdown.with_interval(row[key], row[f"{key}_low"], row[f"{key}_high"], signed=gaps)

    rows = [[name, *(cell(row, column) for column in columns)] for name, row in board.iterrows()]
    return markdown.table(["Method", *(COLUMNS[column][1] for column in columns)], rows)


def fall_figure(results: Results, board: pd.DataFrame) -> Figure:
    """From each method's score under its own protocol to its score on an unseen population."""
    own = [
        next(results.summary(*key)["score"] for key in results.runs if key[0] == name) for name in board.index
    ]
    figure, axes = panels(size=(8, 1.4 + 0.26 * len(board)))
    y = np.arange(len(board))
    axes.hlines(y, board["lopo"], own, color="#cccccc", linewidth=3, zorder=0)
    axes.plot(own, y, "o", color=COLOURS[0], label="its own protocol (populations known)")
    spread = np.abs([board["lopo"] - board["lopo_low"], board["lopo_high"] - board["lopo"]])
    axes.errorbar(
        board["lopo"], y, xerr=spread, fmt="D", ms=5, color=COLOURS[1], label="unseen population, 95%"
    )
    axes.axvline(50, color=COLOURS[-1], linestyle=":", linewidth=0.8)
    axes.set_yticks(y, [f"{name} (never listens)" if name == BASELINE else name for name in board.index])
    axes.set(xlabel="Challenge score (50 is chance)", ylim=(len(board) - 0.4, -0.6))
    axes.grid(axis="x", color="#eeeeee")
    axes.set_axisbelow(True)
    figure.legend(loc="outside upper right", ncols=2)
    return figure


def population_figure(results: Results, board: pd.DataFrame) -> Figure:
    """Each method's score in each population, when that population is known and when it is unseen."""
    titles = {"grouped": "Population known (grouped)", "lopo": "Population unseen (lopo)"}
    protocols = [protocol for protocol in titles if protocol in board]
    populations = results.corpus.records["population"].nunique()
    size = (3.5 + len(protocols) * (1 + 0.35 * populations), 1.2 + 0.26 * len(board))
    figure, grid = panels(1, len(protocols), size=size, sharey=True, squeeze=False)
    for axes, protocol in zip(grid[0], protocols, strict=True):
        scores = pd.DataFrame(
            [by_population(results.runs[name, protocol].predictions) for name in board.index]
        )
        image = axes.imshow(scores, cmap="RdBu", vmin=0, vmax=100, aspect="auto")
        for (row, column), score in np.ndenumerate(scores):
            colour = "white" if abs(score - 50) > 30 else "black"
            axes.text(column, row, markdown.number(score, 0), ha="center", va="center", color=colour)
        axes.set_xticks(
            range(populations), scores.columns, rotation=45 * (scores.columns.str.len().max() > 4)
        )
        axes.set_yticks(range(len(board)), board.index)
        axes.set_title(titles[protocol])
    figure.colorbar(image, ax=grid[0], label="Challenge score")
    return figure
