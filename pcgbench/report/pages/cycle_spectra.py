"""The table and figures of the cycle-spectra paper, and what our additions are worth."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from pcgbench.evaluation.runs import Run
from pcgbench.report import markdown, terms
from pcgbench.report.results import Results
from pcgbench.report.spectra_selection import candidates, lowest_p_hz, selection_figure
from pcgbench.report.variants import WIDE_GAP, changes_table, difference, features_of, section
from pcgbench.style import panels
from pcgbench.tracking.run_figures import confusion_counts, roc_figure
from pcgbench.types import ABNORMAL, NORMAL, UNSURE

_PROTOCOL = "holdout304"
_PRINTED, _STANDARDISED, _OURS = "cycle_spectra_printed", "cycle_spectra_standardised", "cycle_spectra"
# Answered abnormal and normal.
_PUBLISHED_COUNTS = {"abnormal": (38, 7), "normal": (34, 225)}
_PUBLISHED_SCORE = 85.7
# Sensitivity, specificity, accuracy and score.
_PUBLISHED_RATES = {
    _PRINTED: (84.4, 86.9, 86.5, _PUBLISHED_SCORE),
    "cycle_spectra_no_adasyn_printed": (58.6, None, 88.8, None),
}
_CHANGES = {
    _STANDARDISED: ("Each recording standardised †", _PRINTED),
    "cycle_spectra_wrapped": ("Long parts wrapped around, in place of zeros", _STANDARDISED),
    _OURS: ("The logarithm of the magnitudes †", "cycle_spectra_wrapped"),
    "cycle_spectra_no_adasyn": ("No ADASYN", _OURS),
}
_READINGS = (
    (
        "What 3,500 values are",
        "The lower halves of the magnitude spectra: 10 parts of 125, and 9 pairs of 250",
        "block `parts`",
    ),
    ("Sample rate", "2 kHz, as the frequencies that it quotes are multiples of 8 Hz", "block `padded_s`"),
    (
        "A part of over 250 samples",
        "As printed, its cycle, of over 1.25 s, counts as zeros. This is our guess: the paper says only that "
        "failed segmentation gave all-zero vectors, and that their cycles lasted 1.4 to 2.2 s",
        "block `zeros`",
    ),
    ("No whole cycle", "Zeros as printed; otherwise the training fold's means", "block `zeros`"),
    ("Scale of the features", "[0, 1], by the training fold's range", "`scale`"),
    ("The filter †", "Student's t-test, inside each fold", "`select`"),
    ("Training †", "L-BFGS, 300 iterations, weight decay 0.01", "`model`"),
    (
        "Which side the 304 recordings are",
        "The test set, as in its results, though its section 2.1 calls them training data",
        "`protocols`",
    ),
)
_DEVIATIONS = (
    "The paper finds its all-zero recordings by 2-means. As printed, we take them directly, and set them "
    "aside after the filter and before ADASYN. Where long parts are wrapped, the smaller 2-means cluster is "
    "unsure if it holds at most a tenth of the training fold.",
    "The paper tests on one draw. Ours is the mean of repeated stratified draws.",
    "One logistic output stands for its two softmax outputs, which is the same model.",
    "Cycles come from our own implementation of Springer's segmenter, and only whole ones count.",
    "† Chosen once on part of the 2016 corpus. That part overlaps its test draws, which can flatter scores "
    "on that corpus slightly.",
)


def write(results: Results, folder: Path) -> str:
    run = results.runs.get((_PRINTED, _PROTOCOL)) or results.runs.get((_OURS, _PROTOCOL))
    published = " Published figures stand in round brackets; no hidden-test score is listed for it."
    return results.document(
        "Cycle spectra",
        "Computing in Cardiology 43 (2016); our copy has no title, and names only Hung-Wen Chiu. Each cycle "
        "is cut into ten parts, and the spectra of the parts and of neighbouring pairs are averaged over the "
        "cycles. A filter keeps 40 values, failed recordings are unsure, ADASYN evens the classes, and a "
        f"network of 30 tanh units classifies.{published * results.is_2016}",
        *section("As printed", *_as_printed(results)),
        *(section("Confusion table", *_confusion(results, run, folder)) if run else ()),
        *(section("The gap to the paper", *_gap(results)) if results.is_2016 else ()),
        *(section("Unsure recordings", *_unsure(results, run, folder)) if run else ()),
        *section("Selected frequencies", *_frequencies(results, folder)),
        *section(
            "What our additions are worth",
            changes_table(results, _CHANGES, _PROTOCOL),
            f"Under `{_PROTOCOL}`. `{_OURS}` has all three additions: standardising, wrapping and the "
            f"logarithm. {terms.DIFFERENCES}",
        ),
        "## Readings and deviations",
        "Where the paper is silent or unclear, the default settings are:",
        markdown.table(["Point", "Here", "Setting"], _READINGS),
        markdown.bullets(_DEVIATIONS),
        *section("All runs", results.all_scores()),
    )


def _as_printed(results: Results) -> list[str]:
    rows = []
    for name, published in _PUBLISHED_RATES.items():
        if run := results.runs.get((name, _PROTOCOL)):
            summary, sure = results.summary(name, _PROTOCOL), run.predictions.query(f"answer != {UNSURE}")
            right = 100.0 * (sure["answer"] == sure["label"])
            rates = [right[sure["label"] == label].mean() for label in (ABNORMAL, NORMAL)]
            ours = *rates, right.mean(), summary["score"]
            cells = [results.beside(a, b, 1) for a, b in zip(ours, published, strict=True)]
            rows.append([name, *cells, markdown.number(summary["unsure"])])
    return [
        markdown.filled_table(["Experiment", "Se", "Sp", "Accuracy", "Score", "Unsure (%)"], rows),
        "Linear magnitudes of the recording as it is, with and without ADASYN. In this table Se, Sp and "
        "accuracy count only sure answers, as the paper's confusion table holds no others; the score counts "
        f"all. {terms.SCORE}",
        results.define(_PROTOCOL),
    ]


def _confusion(results: Results, run: Run, folder: Path) -> list[str]:
    rows = []
    for label, counts in confusion_counts(run.predictions).iterrows():
        abnormal, normal = _PUBLISHED_COUNTS[label]
        total, shares = abnormal + normal, 100 * counts / counts.sum()
        published = 100 * abnormal / total, None, 100 * normal / total
        cells = [results.beside(a, b, 1) for a, b in zip(shares, published, strict=True)]
        rows.append([label, *cells, results.beside(counts.sum(), total, 0)])
    header = ["Label", "Answered abnormal (%)", "Unsure (%)", "Normal (%)", "Recordings per draw"]
    roc = results.figure(roc_figure(run.predictions), folder / "roc.png", "ROC curve")
    return [f"Of `{run.config['name']}`, as shares of each label.", markdown.table(header, rows), roc]


def _gap(results: Results) -> list[str]:
    summary = results.summary(_PRINTED, _PROTOCOL)
    if not summary or abs(gap := summary["score"] - _PUBLISHED_SCORE) <= WIDE_GAP:
        return [""]
    error = 50 * np.sqrt(sum(a * b / (a + b) ** 3 for a, b in _PUBLISHED_COUNTS.values()))
    causes = [
        f"The paper's one draw has 45 abnormal recordings, which gives its score a standard error of "
        f"{error:.1f}. Ours has an SD of {markdown.number(summary['score_sd'])} from draw to draw. That draw "
        "also has fewer abnormal recordings than ours, which raises accuracy where Sp exceeds Se."
    ]
    if gain := difference(results, _STANDARDISED, _PRINTED, _PROTOCOL):
        causes.append(
            "The paper does not say whether it normalised the recordings, so we do not. Standardising them "
            f"changes the score by {gain.as_difference()}; compare the selected frequencies below."
        )
    if gain := difference(results, "cycle_spectra_wrapped", _STANDARDISED, _PROTOCOL):
        causes.append(
            "Our guess at where its zeros come from may hit more recordings than its own failures did. "
            f"Having no zeros changes the score by a further {gain.as_difference()}."
        )
    return [
        f"Our score is {abs(gap):.1f} points {'below' if gap < 0 else 'above'} the mean of the paper's Se "
        "and Sp. Its text cannot settle why, but these bear on it:",
        markdown.bullets(causes),
    ]


def _unsure(results: Results, run: Run, folder: Path) -> list[str]:
    if "inertia" not in run.folds[0]:
        return [""]
    text = _zeros(run) if "zero_share" in run.folds[0] else _smaller_cluster(run)
    return [text, results.figure(_elbow(run), folder / "elbow.png", "Elbow curve")]


def _smaller_cluster(run: Run) -> str:
    share = np.mean([fold["smaller_cluster_share"] for fold in run.folds])
    unsure = (run.predictions["answer"] == UNSURE).mean()
    return f"The smaller cluster holds {share:.1%} of a training fold; {unsure:.1%} of answers are unsure."


def _zeros(run: Run) -> str:
    zero, lower = (np.mean([fold[k] for fold in run.folds]) for k in ("zero_share", "lower_cluster_share"))
    text = f"All-zero recordings are {zero:.1%} of a training fold, and are answered unsure."
    noisy, unsure = ~run.predictions["clean"], run.predictions["answer"] == UNSURE
    if noisy.any() and unsure.any():
        text += (
            f" In the test draws {noisy[unsure].mean():.0%} of them are labelled noisy, against "
            f"{noisy[~unsure].mean():.0%} of the rest, and they are {unsure[noisy].mean():.0%} of the noisy."
        )
    text += f" The 2-means cluster nearer to zero holds {lower:.1%} of the fold"
    return text + (", so 2-means does not single them out." if lower > 2 * zero > 0 else ".")


def _elbow(run: Run) -> Figure:
    figure, axes = panels(size=(4.2, 3))
    inertia = np.array(run.folds[0]["inertia"])
    axes.plot(np.arange(1, len(inertia) + 1), inertia, "o-")
    axes.set(xlabel="clusters", ylabel="within-cluster sum of squares", title="First training fold", ylim=0)
    return figure


def _frequencies(results: Results, folder: Path) -> list[str]:
    tables, inside, labels = {}, {}, results.corpus.records["label"].to_numpy()
    for name in (_PRINTED, _STANDARDISED, _OURS):
        if run := results.runs.get((name, _PROTOCOL)):
            table = candidates(*features_of(results, run), labels, run)
            if table["selected"].any():
                inside[name] = np.average(table["hz"].between(16, 40), weights=table["selected"])
                tables[name] = table
    if not tables:
        return [""]
    published = " The paper's lowest are at 24 and 32 Hz, and most of its selection lies from 16 to 40 Hz."
    if inside.get(_PRINTED, 1) < 0.5 < inside.get(_STANDARDISED, 0):
        published += " Ours agree only once standardised, so the paper may have normalised its recordings."
    rows = [
        [name, ", ".join(f"{hz:g}" for hz in lowest_p_hz(table, 5)), f"{inside[name]:.0%}" * results.is_2016]
        for name, table in tables.items()
    ]
    return [
        markdown.filled_table(
            ["Experiment", "Lowest p-values first (Hz)", "Selected from 16 to 40 Hz"], rows
        ),
        "The p-values are from t-tests over the whole corpus, for this table alone; each fold selects for "
        f"itself.{published * results.is_2016}",
        results.figure(selection_figure(tables), folder / "selected.png", "Selected features"),
    ]
