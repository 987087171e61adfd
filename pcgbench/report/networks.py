"""The page of the methods that need PyTorch, and their rows for the front page."""

from pathlib import Path

import pandas as pd

from pcgbench.report.evaluated import NETWORKS, STUDY, SUMMARY, SUMMARY_COLUMNS
from pcgbench.report.leaderboard import Leaderboard
from pcgbench.report.rendering import render
from pcgbench.report.results import Results
from pcgbench.report.tables import scores_table, write_csv
from pcgbench.report.transfer_scores import Transfer
from pcgbench.storage.files import write_text


def write_networks(results: Results, transfer: Transfer, folder: Path) -> None:
    """Write README.md and three tables into `folder`, and networks/summary.csv."""
    board, rows = Leaderboard(results), []
    study = [name for name in board.shown if results.origins[name] == STUDY]
    for name in (name for name in board.names if results.origins[name] == NETWORKS):
        for column in (column for column in board.columns if board.repeats_of(name, column)):
            repeats = board.repeats_of(name, column)
            row = {"experiment": name, "title": results.title(name), "column": column, "repeats": repeats}
            row |= board.estimate(name, column).columns("value") | {
                "folds": board.folds_hash(board.columns[column].protocol, repeats)
            }
            for rival in board.ranked(column, study)[:1]:
                row |= {"best": rival} | board.difference(name, rival, column).columns("gap")
            rows.append(row | {"corpus": results.corpus.about["name"]})
    lines = pd.DataFrame(rows, columns=[*SUMMARY_COLUMNS, "best", "gap", "gap_low", "gap_high"])
    cells = transfer.scores().query(f"origin == {NETWORKS!r}")
    write_csv(scores_table(results, NETWORKS), folder / "scores.csv")
    write_csv(lines.drop(columns="folds").assign(simulated=results.simulated), folder / "gaps.csv")
    write_csv(cells, folder / "transfer.csv")
    page = render("networks", results=results, board=board, lines=lines, transfer=transfer, cells=cells)
    write_text(folder / "README.md", page)
    # More digits, as the front page rounds these again.
    write_csv(lines[SUMMARY_COLUMNS], results.study.root / SUMMARY, digits=4)
