"""The temporal-alignment paper's page, with both of its figures."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from scipy.stats import gaussian_kde

from pcgbench.dsp.beats import DTW_RATE_HZ, preprocessing_steps
from pcgbench.features.matrix import read_matrix
from pcgbench.report.results import Results
from pcgbench.report.variants import PaperPage
from pcgbench.storage.spans import read_spans
from pcgbench.style import COLOURS, panels
from pcgbench.types import NORMAL


def write(results: Results, folder: Path) -> str:
    steps, densities = _preprocessing(results), _densities(results)
    return PaperPage(results, "alignment").render(
        preprocessing=steps and results.figure(steps, folder / "preprocessing.png", "DTW preprocessing"),
        densities=densities and results.figure(densities, folder / "densities.png", "Feature densities"),
    )


def _preprocessing(results: Results) -> Figure | None:
    records, clips = results.corpus.records, results.corpus.clips()
    cycles = [
        states.cycles(rate_hz=DTW_RATE_HZ) for states in read_spans(results.study.states("springer").path)
    ]
    usable = records[[len(each) > 0 for each in cycles]]
    ranked = usable.assign(plain=usable["clean"] & (usable["label"] == NORMAL)).sort_values(
        "plain", kind="stable"
    )
    examples = ranked.groupby("population").tail(1).sort_values("population").head(6)
    if not (count := len(examples)):
        return None
    figure, grid = panels(3, count, size=(1.5 + 1.6 * count, 4.4), sharex="col", squeeze=False)
    for index, (row, population) in enumerate(examples["population"].items()):
        start, *_, end = cycles[row][len(cycles[row]) // 2]
        for axes, step in zip(grid[:, index], preprocessing_steps(clips[row]()), strict=True):
            axes.plot(
                np.arange(end - start) / DTW_RATE_HZ, step[start:end], linewidth=0.7, color=COLOURS[index]
            )
            axes.set_yticks([])
        grid[0, index].set_title(f"population {population}" if count > 1 else "")
        grid[2, index].set_xlabel("seconds")
    for axes, label in zip(grid[:, 0], ("one cycle", "high-passed", "envelope"), strict=True):
        axes.set_ylabel(label)
    return figure


def _densities(results: Results) -> Figure | None:
    """Compares populations, so it needs two."""
    shown = (
        ("mfcc", "s1_mean_1", "mean MFCC 1 of S1"),
        ("intra_dtw", "medoid_mean", "mean DTW distance to the medoid"),
    )
    populations = results.corpus.records.groupby("population").indices
    if len(populations) < 2 or any(block not in results.study.params.blocks for block, *_ in shown):
        return None
    figure, grid = panels(2, size=(7, 5))
    for axes, (block, column, label) in zip(grid, shown, strict=True):
        matrix, names = read_matrix(results.study.block(block).require())
        values = matrix[:, names.index(column)]
        for index, (population, rows) in enumerate(populations.items()):
            if len(np.unique(own := values[rows][np.isfinite(values[rows])])) > 1:
                low, high = np.nanpercentile(values, [0.2, 99.8])
                x = np.linspace(low - (high - low) / 10, high + (high - low) / 10, 300)
                axes.plot(x, gaussian_kde(own)(x), label=population, color=COLOURS[index % len(COLOURS)])
        if not axes.lines:
            return None
        axes.set(xlabel=label, ylabel="density")
    grid[0].legend(title="population", ncols=2)
    return figure
