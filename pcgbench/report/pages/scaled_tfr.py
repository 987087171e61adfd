"""Table 1 and the size curves of the scaled-TFR paper, and what our additions are worth."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from pcgbench.evaluation.runs import Run
from pcgbench.report import markdown, terms
from pcgbench.report.results import Results
from pcgbench.report.tables import write_csv
from pcgbench.report.variants import WIDE_GAP, changes_table, difference, features_of, section
from pcgbench.style import panels

_PROTOCOL = "kfold5"
_RATES = ("sensitivity", "specificity", "score")
# Table 1's three rates.
_PUBLISHED = {
    "ar": (69.92, 94.64, 82.28),
    "stft": (75.03, 95.76, 85.40),
    "stockwell": (72.78, 95.02, 83.90),
    "wavelet_packet": (65.26, 93.98, 79.62),
    "choi_williams": (63.15, 87.22, 75.19),
}
_STFT, _UNSELECTED = "scaled_tfr_stft_printed", "scaled_tfr_stft_no_selection_printed"
_CHANGES = {
    "scaled_tfr_stft_with_log": ("A logarithm before the scaling", _STFT),
    "scaled_tfr_stft_with_unit_rms": ("Each recording at unit RMS", _STFT),
    "scaled_tfr_stft_with_weights": ("Classes of equal weight", _STFT),
    "scaled_tfr_stft_with_tuning": ("C of 1, 10 or 100, tuned in each fold", _STFT),
    "scaled_tfr_ar_with_roots": ("The root of the power", "scaled_tfr_ar_printed"),
    "scaled_tfr_choi_williams_with_roots": ("The root of the power", "scaled_tfr_choi_williams_printed"),
} | {f"scaled_tfr_{name}": ("All additions", f"scaled_tfr_{name}_printed") for name in _PUBLISHED}
_READINGS = (
    ("High-pass cut-off", "50 Hz, as its text implies; zero phase", "block `highpass_hz`"),
    (
        "Grid before scaling",
        "Every 16 ms and 15.6 Hz up to 1 kHz; windows reach into the neighbouring cycles",
        "block `step_s`, `step_hz`",
    ),
    ("Window", "64 ms: Hann for STFT and over Choi-Williams' lag, flat for AR", "block `window_s`"),
    ("AR order; Choi-Williams sigma", "8; 1, on the analytic signal", "block `order`, `sigma`"),
    ("Wavelet packet", "db4, 5 levels", "block `wavelet`, `level`"),
    (
        "What is kept of a coefficient",
        "The magnitude for STFT, S-transform and wavelet packet. AR and Choi-Williams are powers, as in "
        "equations 2 and 6, the latter with its sign",
        "block `power`",
    ),
    ("Rounding in the scaling", "Down, as its text says, though its formula has a ceiling", ""),
    ("From cycles to a recording", "The mean of the scaled cycles", "block `pooling`"),
    ("Scale of the features", "[0, 1], by the training fold's range", "`scale`"),
    (
        "ReliefF",
        "Inside each fold; 10 neighbours; miss minus hit, as in equation 7, whose legend swaps the two; "
        "keeps 40%, as every row of Table 1 does",
        "`select`",
    ),
    ('The kernel\'s "parameter 0.1"', "gamma", "`model`"),
    ("C †", "100 as printed, the best of 1 to 1,000 on the inner splits of one STFT fold", "`model`"),
)
_DEVIATIONS = (
    "The sizes are those of the paper's Table 1, not the best of our curves.",
    "Cycles come from our own implementation of Springer's segmenter, and only whole ones count.",
    "† C, the logarithm and unit RMS were each chosen once on part of the 2016 corpus. That part overlaps "
    "its test folds, which can flatter scores on that corpus slightly.",
)
_DEVIATIONS_2016 = (
    "The paper counts 3,420 recordings, 2,755 of them normal, which we read as the public 3,240 and 2,575. "
    "Those include 87 normal ones that the organisers withdrew; our 3,153 do not.",
    "The paper's Figure 3 has sensitivity and specificity the other way round from its Table 1. We follow "
    "the table.",
)


def write(results: Results, folder: Path) -> str:
    published = (
        " Published figures stand in round brackets. Its 84 on the hidden test set cannot be reproduced, as "
        "that set was never released."
    )
    deviations = _DEVIATIONS + _DEVIATIONS_2016 * results.is_2016
    return results.document(
        "Scaled time-frequency representations",
        "Computing in Cardiology 43 (2016); our copy has no title or authors. Each heart cycle of the "
        "high-passed recording is transformed and scaled bilinearly to a fixed size. ReliefF selects among "
        f"the points, and a Gaussian SVM classifies.{published * results.is_2016}",
        *section("As printed", *_as_printed(results)),
        *(section("The gap to the paper", *_gaps(results)) if results.is_2016 else ()),
        *section("Selection", _selection(results)),
        *section("Size curves", *_size_curves(results, folder)),
        *section(
            "What our additions are worth",
            changes_table(results, _CHANGES, _PROTOCOL),
            f"Under `{_PROTOCOL}`. The additions, none of which the paper mentions, are the root of a power, "
            f"unit RMS †, a logarithm †, equal class weights and a tuned C. {terms.DIFFERENCES}",
        ),
        "## Readings and deviations",
        "Where the paper is silent or unclear, the default settings are:",
        markdown.table(["Point", "Here", "Setting"], _READINGS),
        markdown.bullets(deviations),
        *section("All runs", results.all_scores()),
    )


def _printed(results: Results) -> dict[str, Run]:
    """By transform."""
    runs = {name: results.runs.get((f"scaled_tfr_{name}_printed", _PROTOCOL)) for name in _PUBLISHED}
    return {name: run for name, run in runs.items() if run}


def _as_printed(results: Results) -> list[str]:
    rows = []
    for name, run in _printed(results).items():
        summary = results.summary(run.config["name"], _PROTOCOL)
        rates = [results.beside(summary[r], value) for r, value in zip(_RATES, _PUBLISHED[name], strict=True)]
        size = re.search(r"t(\d+)f(\d+)_", run.config["features"]["columns"][0])
        selected = len(run.folds[0].get("selected", ())) or "-"
        rows.append([run.config["name"], *rates, " x ".join(size.groups()) if size else "-", selected])
    header = ["Experiment", "Sensitivity", "Specificity", "Score", "Time x frequency", "Selected"]
    return [
        markdown.filled_table(header, rows),
        f"The paper's Table 1, with no logarithm, unit RMS or class weights. {terms.SCORE}",
        results.define(_PROTOCOL),
    ]


def _gaps(results: Results) -> list[str]:
    rows, gaps = [], []
    for name, run in _printed(results).items():
        summary = results.summary(run.config["name"], _PROTOCOL)
        gap = [summary[rate] - value for rate, value in zip(_RATES, _PUBLISHED[name], strict=True)]
        if abs(gap[-1]) > WIDE_GAP:
            ours = results.runs.get((f"scaled_tfr_{name}", _PROTOCOL))
            spreads = [f"{_spread(results, each):.1%}" if each else "-" for each in (run, ours)]
            rows.append([name, *(markdown.number(each, signed=True) for each in gap), *spreads])
            gaps.append(gap[-1])
    header = ["Transform", "Se", "Sp", "Score", "Spread, as printed", "With our additions"]
    notes = [
        markdown.filled_table(header, rows),
        f"Ours less the paper's, where the scores differ by over {WIDE_GAP} points. The spread is the share "
        "of a typical feature's range that the middle half of the recordings takes up.",
    ]
    if min(gaps, default=0) < 0:
        notes.append(
            "We scale each feature by its range, which a few loud recordings set, and more so for a power "
            "than for a magnitude. The smaller the spread, the more alike the rest look to the kernel, and "
            "an SVM without class weights then leans to the larger class, which costs sensitivity. The "
            "additions below test this: roots, unit RMS and the logarithm compress the loud recordings, and "
            "weights remove the lean."
        )
        notes.append(
            f"{_bracket(results)}The paper does not say how it scaled its features or pooled its cycles, so "
            "these scores belong to our reading of it. An unreported step like one of ours could account for "
            "the gap, but its text cannot settle that."
        )
    return notes


def _spread(results: Results, run: Run) -> float:
    values = features_of(results, run)[0]
    low, lower, upper, high = np.percentile(values[np.isfinite(values).all(axis=1)], [0, 25, 75, 100], axis=0)
    return float(np.median((upper - lower)[high > low] / (high - low)[high > low]))


def _bracket(results: Results) -> str:
    """Which published scores our additions reach."""
    reached = [
        name
        for name in _printed(results)
        if results.summary(f"scaled_tfr_{name}", _PROTOCOL).get("score", 0) >= _PUBLISHED[name][-1]
    ]
    return f"Our additions reach the published score for {markdown.listed(reached)}. " if reached else ""


def _selection(results: Results) -> str:
    if not (gain := difference(results, _STFT, _UNSELECTED, _PROTOCOL)):
        return ""
    before, after = (
        results.beside(results.summary(name, _PROTOCOL)["score"], published)
        for name, published in ((_UNSELECTED, 84.31), (_STFT, 85.40))
    )
    verdict = ("a gain" if gain.value > 0 else "a loss") if gain.is_finding() else "no finding"
    caveat = (
        " Ours selects inside each fold. The paper does not say whether it did, and it reports the best "
        "result of each transform."
    )
    return (
        f"With the same classifier and folds, the printed STFT scores {before} without ReliefF and {after} "
        f"with it. The paired difference, with its 95% interval, is {gain.as_difference()}: {verdict}. "
        "As gamma is fixed, fewer features also make the kernel wider."
        f"{caveat * results.is_2016}"
    )


def _size_curves(results: Results, folder: Path) -> list[str]:
    path = results.study.data / "evaluations/scaled_tfr/sizes/curves.parquet"
    if not path.exists() or (curves := pd.read_parquet(path)).empty:
        return [""]
    write_csv(curves, folder / "sizes.csv")
    settings, best = results.study.written["size_curves"], curves.sort_values("score").iloc[-1]
    features = f"The `{settings['variant']}` features" if settings.get("variant") else "The features"
    published = " The paper's are STFT at 28 x 28 (84.31) and at 28 x 32 (84.33)."
    return [
        results.figure(_curves(curves, settings["fixed_size"]), folder / "sizes.png", "Score by size"),
        f"{features} with `{' '.join(settings['method'])}` under `{settings['protocol']}`, as in the paper's "
        "Figures 2 and 3; the values are in [sizes.csv](sizes.csv). Our best point is "
        f"{best['block'].removeprefix('tfr_')} at {best['time']} x {best['frequency']}, with "
        f"{best['score']:.2f}.{published * results.is_2016}",
    ]


def _curves(curves: pd.DataFrame, size: int) -> Figure:
    sides = [(a, b) for a, b in (("time", "frequency"), ("frequency", "time")) if (curves[b] == size).any()]
    figure, grid = panels(len(sides), 3, size=(9.5, 2.8 * len(sides)), sharey="col", squeeze=False)
    for row, (varied, fixed) in zip(grid, sides, strict=True):
        for axes, rate in zip(row, _RATES, strict=True):
            for block, points in curves[curves[fixed] == size].sort_values(varied).groupby("block"):
                axes.plot(points[varied], points[rate], "o-", ms=3, label=block.removeprefix("tfr_"))
            axes.set(xlabel=f"{varied} size ({fixed} size {size})", ylabel=f"{rate} (%)")
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=5)
    return figure
