"""Table 1 and both figures of the temporal-alignment paper."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure
from scipy.stats import gaussian_kde

from pcgbench.dsp.beats import DTW_RATE_HZ, preprocessing_steps
from pcgbench.evaluation.metrics import by_fold
from pcgbench.features.matrix import read_matrix
from pcgbench.report import markdown, terms
from pcgbench.report.estimates import estimate
from pcgbench.report.results import Results
from pcgbench.report.variants import WIDE_GAP
from pcgbench.storage.spans import read_spans
from pcgbench.style import COLOURS, panels
from pcgbench.types import NORMAL


class _Row(NamedTuple):
    """Of the paper's Table 1, with the figures that conf/experiment does not hold."""

    name: str
    wl: float
    lowest: float
    highest: float
    hidden: float | None


_ROWS = {
    "alignment_interval_wavelet": _Row("Interval, wavelet", 52.35, 48.2, 76.5, 78.1),
    "alignment_interval_mfcc": _Row("Interval, MFCC", 54.91, 51.7, 73.8, None),
    "alignment_mfcc_inter_printed": _Row("MFCC, inter-DTW", 64.64, 58.5, 75.7, 79.5),
    "alignment_mfcc_intra": _Row("MFCC (4 states), intra-DTW", 68.81, 61.1, 77.4, 82.4),
    "alignment_mfcc_intra_inter_printed": _Row("MFCC, intra- and inter-DTW", 67.78, 60.6, 75.3, 78.9),
}
_BALANCED = {"balanced": "Balanced", "balanced_except_af": "Except a, f", "balanced_except_f": "Except f"}
# What each experiment changes, and in which other.
_CHANGES = {
    "alignment_mfcc_inter": ("Templates standardised by beat", "alignment_mfcc_inter_printed"),
    "alignment_mfcc_intra_inter": ("Templates standardised by beat", "alignment_mfcc_intra_inter_printed"),
    "alignment_mfcc_only": ("Without intra-DTW", "alignment_mfcc_intra"),
    "alignment_intra_only": ("Without MFCC", "alignment_mfcc_intra"),
    "population_prior": ("The population alone, no audio", "alignment_mfcc_intra"),
}
_DEVIATIONS = (
    "As printed, inter-DTW templates are standardised by their recording, like the beats compared with them. "
    "Without `_printed`, each template is standardised by itself, and its beats still by their recording.",
    "Templates come from the training fold only, and its inner splits reuse them. The authors' code builds "
    "them once, before splitting.",
    "The paper gives no number of clusters or width of the affinity. Ours, 3 and 100, are defaults in the "
    "authors' code.",
    "Inter-DTW has a real SD per template; in the authors' code it repeats the mean.",
    "Intra-DTW has the paper's ten features, where the authors' code has eight. It standardises each beat, "
    "as that code does.",
    "The paper does not say which states' MFCCs go with the intervals. Ours are S1 and S2.",
    "Classes are balanced by tuned costs, as the paper says; the authors' code moves a threshold "
    "(`unsure=margin`). Neither gives the grid: ours is C from 0.01 to 100, and a cost for abnormal of 0.5, "
    "1 or 2 times the balanced one.",
    "The score is the Challenge's final one; the authors' code uses the earlier one. The two agree when "
    "nothing is answered unsure, as here.",
)
# Deviations that matter only where their protocol ran.
_BY_PROTOCOL = {
    "balanced_except_af": "`balanced_except_af` tests on 30% of a and 20% of f, as the authors' code does; "
    "the paper says 40% and 10%.",
    "balanced_except_f": "`balanced_except_f` also tests on 30% of b to e, as the authors' code does; "
    "*f alone* is the split as printed.",
    "lopo": "wL weights each population by its size. The printed formula is not normalised, and cannot give "
    "the printed values.",
}
# By the columns that each speaks of.
_EXPLANATIONS = {
    ("Except a, f", "Except f", "L", "wL"): "On an unseen population the score depends much on where the "
    "threshold falls, and the training populations say little about that. The authors' code has an option "
    "that picks the cost and the threshold on the test fold. On our features it closes most of these gaps "
    "and overshoots some, so it is a possible cause, not an established one: we do not know which tuning the "
    "paper printed. docs/methods.md has the measurement, which leaks on purpose and so is not a result.",
    ("L",): "L counts each population alike, and the smallest have 31 and 55 recordings, so a few answers "
    "move it by a point. *All runs* gives its interval.",
    ("Balanced",): "Under `balanced`, neither of the authors' ways of tuning moves our scores by much. For "
    "intervals with MFCC, the paper does not say which states it used, so our features may differ from its "
    "own. We have not found the cause.",
}


def write(results: Results, folder: Path) -> str:
    ran = {protocol for _, protocol in results.runs}
    drawn = (
        (_preprocessing(results), "preprocessing.png", "DTW preprocessing"),
        (_densities(results), "densities.png", "Feature densities by population"),
    )
    figures = [results.figure(figure, folder / name, caption) for figure, name, caption in drawn if figure]
    return results.document(
        "Temporal alignment",
        "González Ortiz, Phoo and Wiens, *Heart Sound Classification Based on Temporal Alignment "
        "Techniques*, Computing in Cardiology 43 (2016). A linear SVM classifies by MFCCs and by dynamic "
        "time warping (DTW) distances between beats: within a recording (intra), and to templates (inter).",
        *_table_1(results),
        *_changes(results),
        *_gaps(results),
        *(["## Figures", *figures] if figures else []),
        "## Readings and deviations",
        markdown.bullets(
            [*_DEVIATIONS, *(text for protocol, text in _BY_PROTOCOL.items() if protocol in ran)]
        ),
        *(["## All runs", results.all_scores()] if results.runs else []),
    )


def _rows(results: Results) -> dict[str, _Row]:
    """By experiment. Where a printed one did not run, ours stands in, and its name says so."""
    rows = {}
    for experiment, row in _ROWS.items():
        if experiment in results.experiments:
            rows[experiment] = row
        elif (ours := experiment.removesuffix("_printed")) in results.experiments:
            rows[ours] = row._replace(name=f"{row.name} (templates standardised by beat)")
    return rows


def _table_1(results: Results) -> list[str]:
    def beside(ours: float | None, published: float | None, digits: int = 2) -> str:
        return "-" if ours is None else results.beside(ours, published, digits)

    def with_sd(summary: dict[str, float]) -> str:
        ours, _, published = beside(summary.get("score"), summary.get("published")).partition(" ")
        sd = markdown.number(summary.get("score_sd"), 2)
        return f"{ours}{f' ± {sd}' * (sd != '-')} {published}".strip()

    rows = []
    for experiment, row in _rows(results).items():
        lopo, run = results.summary(experiment, "lopo"), results.runs.get((experiment, "balanced_except_f"))
        on_f = by_fold(run.predictions.query("population == 'f'"))["score"].mean() if run else None
        cells = [
            *(with_sd(results.summary(experiment, protocol)) for protocol in _BALANCED),
            markdown.number(on_f, 2),
            beside(lopo.get("L"), lopo.get("published")),
            beside(lopo.get("wL"), row.wl),
            beside(lopo.get("L_min"), row.lowest, 1),
            beside(lopo.get("L_max"), row.highest, 1),
        ]
        if set(cells) != {"-"}:
            rows.append([row.name, *cells, f"({row.hidden})" if row.hidden and results.is_2016 else "-"])
    header = ["Features", *_BALANCED.values(), "f alone", "L", "wL", "L min", "L max", "Hidden test"]
    published = (
        " Published figures stand in brackets. The hidden test set was never released, so its scores cannot "
        "be reproduced; the entry's final one was 78.54."
    )
    blocks = [
        "## Table 1" + ", as printed" * (set(_rows(results)) <= set(_ROWS)),
        markdown.filled_table(header, rows),
        f"± is the SD over repeats.{published * results.is_2016}",
        results.define(*_BALANCED, "lopo"),
    ]
    return blocks if rows else []


def _changes(results: Results) -> list[str]:
    def difference(name: str, base: str, protocol: str, measure: str = "score") -> str:
        runs = [results.runs.get((each, protocol)) for each in (name, base)]
        scores = [estimate(results.bootstrap, run.predictions, measure) for run in runs if run]
        return (scores[0] - scores[1]).as_difference() if len(scores) == 2 else "-"

    rows = []
    for name, (change, base) in _CHANGES.items():
        cells = [difference(name, base, protocol) for protocol in (*_BALANCED, "lopo")]
        if set(cells) != {"-"}:
            rows.append([name, change, base, *cells, difference(name, base, "lopo", "wL")])
    table = markdown.filled_table(["Experiment", "Change", "From", *_BALANCED.values(), "L", "wL"], rows)
    note = f"The difference that each makes; none is in the paper. {terms.DIFFERENCES}"
    return ["## What each change is worth", note, table] if rows else []


def _gaps(results: Results) -> list[str]:
    rows = []
    for experiment, row in _rows(results).items() if results.is_2016 else ():
        summaries = [results.summary(experiment, protocol) for protocol in (*_BALANCED, "lopo")]
        gaps = [each.get("score", np.nan) - each.get("published", np.nan) for each in summaries]
        gaps.append(summaries[-1].get("wL", np.nan) - row.wl)
        if any(cells := [markdown.number(gap, signed=True) if abs(gap) > WIDE_GAP else "" for gap in gaps]):
            rows.append([row.name, *cells])
    header = ["Ours less the paper's", *_BALANCED.values(), "L", "wL"]
    wide = {column for row in rows for column, cell in zip(header, row, strict=True) if cell}
    causes = markdown.bullets(text for columns, text in _EXPLANATIONS.items() if wide & set(columns))
    return [f"## Gaps of over {WIDE_GAP} points", markdown.filled_table(header, rows), causes] if rows else []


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
