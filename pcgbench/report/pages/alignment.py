"""Table 1 and both figures of the temporal-alignment paper."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from scipy.stats import gaussian_kde

from pcgbench.dsp.beats import DTW_RATE_HZ, preprocessing_steps
from pcgbench.evaluation.metrics import by_fold
from pcgbench.features.matrix import read_matrix
from pcgbench.report import markdown
from pcgbench.report.results import Results
from pcgbench.report.style import COLOURS, panels
from pcgbench.storage.spans import read_spans
from pcgbench.types import NORMAL

# The row's name, then the paper's wL, lowest and highest LOPO score, and hidden-test score.
_ROWS: dict[str, tuple[str, float | None, float | None, float | None, float | None]] = {
    "alignment_interval_wavelet": ("Interval, wavelet", 52.35, 48.2, 76.5, 78.1),
    "alignment_interval_mfcc": ("Interval, MFCC", 54.91, 51.7, 73.8, None),
    "alignment_mfcc_inter": ("MFCC, inter-DTW", 64.64, 58.5, 75.7, 79.5),
    "alignment_mfcc_intra": ("MFCC (4 states), intra-DTW", 68.81, 61.1, 77.4, 82.4),
    "alignment_mfcc_intra_inter": ("MFCC, intra- and inter-DTW", 67.78, 60.6, 75.3, 78.9),
    "alignment_mfcc_only": ("MFCC (4 states) alone", None, None, None, None),
    "alignment_intra_only": ("Intra-DTW alone", None, None, None, None),
    "population_prior": ("Population prior (no audio)", None, None, None, None),
}
_DEVIATIONS = (
    "The score is the Challenge's final one; the authors' code uses the earlier one. The two agree when "
    "nothing is answered unsure, as here.",
    "Inter-DTW templates come from the training fold only. The authors' code builds them once, from all "
    "recordings.",
    "Inter-DTW has a real SD per template; in the authors' code it repeats the mean.",
    "Intra-DTW has the paper's ten features; the authors' code has eight.",
    "Classes are balanced by tuned costs, as the paper says; the authors' code moves a threshold "
    "(`unsure=margin`).",
    "`balanced_except_af` tests on 30% of a and 20% of f, as the authors' code does; the paper says 40% "
    "and 10%.",
    "`balanced_except_f` also tests on 30% of b to e, as the authors' code does; *f alone* is the split "
    "as printed.",
    "wL weights each population by its size. The printed formula is not normalised and cannot give the "
    "printed values.",
    "± is the SD over repeats.",
)


def write(results: Results, folder: Path) -> str:
    return results.document(
        "Temporal alignment",
        "González Ortiz, Phoo and Wiens, *Heart Sound Classification Based on Temporal Alignment "
        "Techniques*, Computing in Cardiology 43 (2016).",
        "## Table 1",
        _table_1(results),
        "Ours, with the published figure in brackets. The last three rows are not in the paper. The "
        "hidden test set was never released, so its scores are quoted and cannot be reproduced; the "
        "entry's final one was 78.54. docs/methods.md examines the gap under LOPO."
        if results.is_2016
        else "",
        "## Figures",
        results.figure(_preprocessing(results), folder / "preprocessing.png", "DTW preprocessing"),
        results.figure(_densities(results), folder / "densities.png", "Feature densities by population"),
        "## Deviations",
        markdown.bullets(_DEVIATIONS),
        "## All runs",
        results.all_scores(),
    )


def _table_1(results: Results) -> str:
    def with_sd(experiment: str, protocol: str) -> str:
        if not (summary := results.summary(experiment, protocol)):
            return "-"
        ours, _, published = results.beside(summary["score"], summary["published"]).partition(" ")
        return f"{ours} ± {markdown.number(summary['score_sd'], 2)} {published}"

    rows = []
    for experiment in results.experiments:
        name, wl, lowest, highest, hidden = _ROWS.get(experiment, (experiment, None, None, None, None))
        lopo, except_f = (
            results.summary(experiment, "lopo"),
            results.runs.get((experiment, "balanced_except_f")),
        )
        on_f = by_fold(except_f.predictions.query("population == 'f'"))["score"].mean() if except_f else None
        rows.append(
            [
                name,
                *(with_sd(experiment, p) for p in ("balanced", "balanced_except_af", "balanced_except_f")),
                markdown.number(on_f, 2),
                results.beside(lopo.get("L"), lopo.get("published")),
                results.beside(lopo.get("wL"), wl),
                results.beside(lopo.get("L_min"), lowest, 1),
                results.beside(lopo.get("L_max"), highest, 1),
                f"({hidden})" if hidden and results.is_2016 else "-",
            ]
        )
    header = [
        "Features",
        "Balanced",
        "Except a, f",
        "Except f",
        "f alone",
        "L",
        "wL",
        "L min",
        "L max",
        "Hidden test",
    ]
    return markdown.table(header, rows)


def _preprocessing(results: Results) -> Figure:
    records, clips = results.corpus.records, results.corpus.clips()
    cycles = [
        states.cycles(rate_hz=DTW_RATE_HZ) for states in read_spans(results.study.states("springer").path)
    ]
    usable = records[[len(each) > 0 for each in cycles]]
    ranked = usable.assign(plain=usable["clean"] & (usable["label"] == NORMAL)).sort_values(
        "plain", kind="stable"
    )
    examples = ranked.groupby("population").tail(1).sort_values("population").head(6)
    count = max(len(examples), 1)
    figure, grid = panels(3, count, size=(1.5 + 1.6 * count, 4.4), sharex="col", squeeze=False)
    for index, (row, population) in enumerate(examples["population"].items()):
        start, *_, end = cycles[row][len(cycles[row]) // 2]
        for axes, step in zip(grid[:, index], preprocessing_steps(clips[row]()), strict=True):
            axes.plot(
                np.arange(end - start) / DTW_RATE_HZ, step[start:end], linewidth=0.7, color=COLOURS[index]
            )
            axes.set_yticks([])
        grid[0, index].set_title(f"population {population}")
        grid[2, index].set_xlabel("seconds")
    for axes, label in zip(grid[:, 0], ("one cycle", "high-passed", "envelope"), strict=True):
        axes.set_ylabel(label)
    return figure


def _densities(results: Results) -> Figure:
    figure, grid = panels(2, size=(7, 5))
    shown = (
        ("mfcc", "s1_mean_1", "mean MFCC 1 of S1"),
        ("intra_dtw", "medoid_mean", "mean DTW distance to the medoid"),
    )
    for axes, (block, column, label) in zip(grid, shown, strict=True):
        matrix, names = read_matrix(results.study.block(block).require())
        values = matrix[:, names.index(column)]
        low, high = np.nanpercentile(values, [0.2, 99.8])
        x = np.linspace(low - (high - low) / 10, high + (high - low) / 10, 300)
        for population, rows in results.corpus.records.groupby("population").indices.items():
            own = values[rows][np.isfinite(values[rows])]
            if len(np.unique(own)) > 1:
                axes.plot(x, gaussian_kde(own)(x), label=population)
        axes.set(xlabel=label, ylabel="density")
    grid[0].legend(title="population", ncols=2)
    return figure
