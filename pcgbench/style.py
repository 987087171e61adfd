"""One look for every figure."""

from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from pcgbench.storage.files import atomic_file

# Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555")

matplotlib.rcParams.update(
    {
        "axes.prop_cycle": cycler(color=COLOURS),
        "axes.spines.right": False,
        "axes.spines.top": False,
        "axes.titlesize": 10,
        "font.size": 9,
        "legend.frameon": False,
        "savefig.dpi": 110,
        "text.parse_math": False,
    }
)


def panels(
    rows: int = 1, columns: int = 1, *, size: tuple[float, float], **options: Any
) -> tuple[Figure, Any]:
    """A figure of `size` inches, and its axes."""
    figure = Figure(figsize=size, layout="constrained")
    return figure, figure.subplots(rows, columns, **options)


def heat_map(
    axes: Any, percent: pd.DataFrame, texts: pd.DataFrame | None = None, *, upright: int = 4
) -> None:
    """Draw figures for which 50 is chance. Headings longer than `upright` slant."""
    axes.imshow(percent.to_numpy(float), cmap="RdBu", vmin=0, vmax=100, aspect="auto")
    for (row, column), value in np.ndenumerate(percent.to_numpy(float)):
        if not np.isnan(value):
            text = f"{value:.0f}" if texts is None else texts.iloc[row, column]
            colour = "white" if abs(value - 50) > 30 else "black"
            axes.text(column, row, text, ha="center", va="center", color=colour)
    slanted = {"rotation": 30, "ha": "right"} if percent.columns.str.len().max() > upright else {}
    axes.set_xticks(range(percent.shape[1]), percent.columns, **slanted)
    axes.set_yticks(range(len(percent)), percent.index)


def notice(text: str) -> Figure:
    """For a file that DVC expects, when there is nothing to draw and no page shows it."""
    figure = Figure(figsize=(6, 0.8))
    figure.text(0.5, 0.4, text, ha="center")
    return figure


def save(figure: Figure, path: Path, *, simulated: bool = False) -> None:
    if simulated:
        figure.suptitle("SIMULATED recordings", x=0.01, ha="left", fontsize=8, color=COLOURS[1])
    with atomic_file(path) as partial:
        figure.savefig(partial, format="png", metadata={"Software": None})
