"""The scaled-TFR paper's page: its Table 1 under each reading, and its size curves."""

from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from pcgbench.report.results import Results
from pcgbench.report.tables import write_csv
from pcgbench.report.variants import PaperPage
from pcgbench.style import panels


def write(results: Results, folder: Path) -> str:
    path = results.study.data / "evaluations/scaled_tfr/sizes/curves.parquet"
    curves, figure = pd.read_parquet(path) if path.exists() else pd.DataFrame(), None
    settings = results.study.params.size_curves
    if len(curves):
        write_csv(curves, folder / "sizes.csv")
        figure = results.figure(_curves(curves, settings.fixed_size), folder / "sizes.png", "Score by size")
    return PaperPage(results, "scaled_tfr").render(curves=curves, figure=figure, settings=settings)


def _curves(curves: pd.DataFrame, size: int) -> Figure:
    figure, grid = panels(1, 2, size=(7.5, 3.2), sharey=True)
    for axes, varied, fixed in zip(grid, ("time", "frequency"), ("frequency", "time"), strict=True):
        for block, points in curves[curves[fixed] == size].sort_values(varied).groupby("block"):
            axes.plot(points[varied], points["score"], "o-", markersize=3, label=block.removeprefix("tfr_"))
        axes.set_xlabel(f"{varied} size ({fixed} size {size})")
    grid[0].set_ylabel("score")
    figure.legend(*grid[0].get_legend_handles_labels(), loc="outside lower center", ncols=5)
    return figure
