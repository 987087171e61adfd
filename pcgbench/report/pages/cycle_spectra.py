"""The cycle-spectra paper's page: its table on sure answers, its one draw among ours, and its frequencies."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from pcgbench.evaluation.metrics import by_fold
from pcgbench.evaluation.runs import Run
from pcgbench.report.results import Results
from pcgbench.report.variants import PaperPage
from pcgbench.style import COLOURS, panels
from pcgbench.types import UNSURE

# Where the paper says that most of its selection lies.
_BAND_HZ = (16, 40)


def write(results: Results, folder: Path) -> str:
    page, figures = PaperPage(results, "cycle_spectra"), {}
    runs = {name: run for name, run in page.runs.items() if name in page.paper.figures}
    sure = {name: run.predictions.query(f"answer != {UNSURE}") for name, run in runs.items()}
    draws = {name: by_fold(table).dropna() for name, table in sure.items()}
    readings = {results.about[name].reading: name for name in runs if "score" in page.paper.figures[name]}
    selected = {name: hz for name in readings.values() if len(hz := selected_hz(runs[name]))}
    if readings:
        published = page.published(page.paper.experiment, "score")
        figure = _draws({reading: draws[name]["score"] for reading, name in readings.items()}, published)
        figures["draws"] = results.figure(figure, folder / "draws.png", "The score of each draw")
    if selected:
        figure = _frequencies({results.about[name].reading: hz for name, hz in selected.items()})
        figures["selected"] = results.figure(figure, folder / "selected.png", "Selected frequencies")
    return page.render(sure=sure, draws=draws, selected=selected, band_hz=_BAND_HZ, figures=figures)


def selected_hz(run: Run) -> pd.Series:
    """The frequency of each column, such as `pair3_24hz`, that each fold selected."""
    names = pd.Series([name for fold in run.folds for name in fold.get("selected", ())], dtype=str)
    return names.str.extract(r"_([\d.]+)hz$")[0].dropna().astype(float)


def _draws(scores: Mapping[str | None, pd.Series], published: float | None) -> Figure:
    figure, axes = panels(size=(6.5, 1 + 0.55 * len(scores)))
    for row, each in enumerate(scores.values()):
        axes.plot(each, row + np.linspace(-0.2, 0.2, len(each)), "o", markersize=4)
    if published:
        axes.axvline(published, color=COLOURS[-1], linestyle="--", label=f"the paper's one draw, {published}")
        figure.legend(loc="outside upper right")
    axes.set_yticks(range(len(scores)), scores)
    axes.set(xlabel="score of one draw, on its sure answers", ylim=(len(scores) - 0.5, -0.5))
    return figure


def _frequencies(selected: Mapping[str | None, pd.Series]) -> Figure:
    figure, axes = panels(size=(6.5, 2.6))
    for reading, hz in selected.items():
        shares = 100 * hz.value_counts(normalize=True)
        axes.bar(shares.index, shares, width=3.4, alpha=0.8, label=reading)
    axes.axvspan(
        *np.add(_BAND_HZ, (-2, 2)), color=COLOURS[-1], alpha=0.15, zorder=0, label="most of the paper's"
    )
    axes.set(xlabel="frequency (Hz)", ylabel="selected columns (%)", xlim=0)
    axes.legend()
    return figure
