"""A sweep's runs as a ranked table and a heat map."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from pcgbench import style
from pcgbench.report.rendering import number, render
from pcgbench.report.tables import write_csv
from pcgbench.storage.files import write_text
from pcgbench.tracking.sweeps import ORDER, swept_settings

_METRICS = ("score", "sensitivity", "specificity", "auc", "within_population")


def write_sweep(sweep: str, runs: pd.DataFrame, folder: Path) -> str:
    """Write README.md, ranking.csv and heat_map.png into `folder`. Returns the ranking as text."""
    settings = swept_settings(runs)
    ranking = settings.join(runs.reindex(columns=[*_METRICS, "reason", "corpus"]))
    ranking = ranking.sort_values(["score", *settings], ascending=[False] + [True] * settings.shape[1])
    simulated = bool((runs["corpus"] == "simulated").any())
    write_csv(ranking, folder / "ranking.csv")
    style.save(_heat_map(ranking, list(settings)), folder / "heat_map.png", simulated=simulated)
    shared = [f"{n}={runs[f'params.{n}'].iloc[0]}" for n in ORDER if runs[f"params.{n}"].nunique() == 1]
    columns = {"settings": list(settings), "metrics": list(_METRICS)}
    text = render("sweep", sweep=sweep, simulated=simulated, shared=shared, ranking=ranking, **columns)
    write_text(folder / "README.md", f"{text}\n![Heat map of the scores](heat_map.png)\n")
    return text


def _heat_map(ranking: pd.DataFrame, settings: list[str]) -> Figure:
    *down, across = settings
    labels = ranking[down].agg(", ".join, axis=1) if down else pd.Series("", ranking.index)
    cells = ranking.groupby([labels, ranking[across]])
    scores, failed = cells["score"].max().unstack(), cells["reason"].max().unstack(fill_value="") != ""
    figure, axes = style.panels(size=(4.5 + 0.8 * scores.shape[1], 1.6 + 0.3 * len(scores)))
    image = axes.imshow(scores.astype(float), cmap="viridis", aspect="auto")
    for (row, column), score in np.ndenumerate(scores):
        text = "failed" if failed.iloc[row, column] else number(score)
        dark = not np.isnan(score) and image.norm(score) < 0.6
        axes.text(column, row, text, ha="center", va="center", color="white" if dark else "black")
    axes.set_xticks(range(scores.shape[1]), scores.columns, rotation=30, ha="right")
    axes.set_yticks(range(len(scores)), scores.index)
    axes.set(xlabel=across, ylabel=", ".join(down))
    figure.colorbar(image, label="Challenge score")
    return figure
