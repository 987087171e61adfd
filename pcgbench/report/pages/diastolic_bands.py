"""The diastolic-bands paper: its training set, its seven features and its quality gate."""

from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
import scipy.signal

from pcgbench.features.diastolic_bands import BANDS_HZ, PAPER_BANDS_HZ, Band, Block
from pcgbench.report import markdown, terms
from pcgbench.report.estimates import Estimate, estimate
from pcgbench.report.results import Results
from pcgbench.types import ABNORMAL, NORMAL, RATE_HZ, UNSURE

_PRINTED, _LOGGED, _FORWARD = "diastolic_bands_printed", "diastolic_bands_logged", "diastolic_bands"
# What each experiment changes, and in which other.
_CHANGES = {
    _LOGGED: ("Logarithms, scaled to [0, 1]", _PRINTED),
    _FORWARD: ("Forward-only filters", _LOGGED),
    "diastolic_bands_selected": ("Seven of the 74 selected inside each fold", _FORWARD),
    "diastolic_bands_unbalanced": ("Trained on the whole fold", _FORWARD),
    "diastolic_bands_selected_unbalanced": ("Trained on the whole fold", "diastolic_bands_selected"),
}
_GATES = {
    _PRINTED: "Learned, for the score",
    "diastolic_bands_strict_gate": "Learned, to find noise (F1)",
    _FORWARD: "Fixed",
}
# The paper's Table 1: recordings of each class.
_PUBLISHED = {"a": 106, "b": 59, "c": 7, "d": 20, "e": 125, "f": 32}
_READINGS = (
    'In "maximum of the mean value" of systole or diastole, the mean value is read as the mean absolute '
    "amplitude, since the signed mean of a sound is near zero. Each state's is averaged over the cycles, and "
    "the larger is taken.",
    '"Peaks in S2" is read as one peak per cycle: the largest absolute sample of its S2.',
    "Trimmed means follow MATLAB's `trimmean`, so 20% is 10% from each tail.",
    "The paper mentions no scaling. As printed, the features are standardised, as `fitcsvm` can do; "
    "unscaled, the powers would be too small to move the kernel.",
    "The paper does not describe its quality test. Ours is a logistic model of the envelope, trained on the "
    "fold's quality labels. As printed, its threshold is the one that scores best on the training rows.",
    "The paper lists 7 of its 74 features. The other 67 here are the same measures for other states and "
    "bands.",
    "The paper does not say what its selection wraps. Ours wraps a linear discriminant, for time; "
    "`select=forward7_svm` wraps the SVM.",
    "The kernel's scale is the median distance among up to 500 training rows, in place of MATLAB's "
    "heuristic.",
)


def write(results: Results, folder: Path) -> str:
    hidden = (
        " Its only scores are on the hidden test set, finally 78.64 (Se 73.3, Sp 84.0). That set was never "
        "released, and mixes its populations otherwise, so no figure here is comparable."
    )
    return results.document(
        "Diastolic bands",
        "Computing in Cardiology 43 (2016). The text that we worked from has no title or authors; the "
        "Challenge's ranking points to Bouril, Aleinikava and Mirsky. A quality test answers unsure, and a "
        "Gaussian SVM classifies the rest by seven features of timing, amplitude and diastolic power."
        + hidden
        * results.is_2016,
        *_as_printed(results),
        *_table_1(results),
        *_changes(results),
        *_gates(results),
        *_selected(results),
        "## Readings and deviations",
        markdown.bullets([_filters(), *_READINGS]),
        *(["## All runs", results.all_scores()] if results.runs else []),
    )


def _as_printed(results: Results) -> list[str]:
    rows, protocols = [], [protocol for name, protocol in results.runs if name == _PRINTED]
    for protocol in protocols:
        summary, table = results.summary(_PRINTED, protocol), results.runs[_PRINTED, protocol].predictions
        rates = [markdown.number(summary[key]) for key in ("sensitivity", "specificity", "unsure")]
        rows.append([protocol, estimate(results.bootstrap, table), *rates, _ungated(results, table)])
    header = ["Protocol", "Score [95%]", "Se", "Sp", "Unsure (%)", "Score without the gate"]
    shown = [f"`{_PRINTED}`, under our protocols, as the paper has none.", markdown.table(header, rows)]
    return ["## As printed", *shown, results.define(*protocols)] if rows else []


def _table_1(results: Results) -> list[str]:
    records = results.corpus.records
    counts = pd.DataFrame(
        {
            label: (records["clean"] & (records["label"] == label)).groupby(records["population"]).sum()
            for label in (NORMAL, ABNORMAL)
        }
    )
    counts["each"], counts["paper"] = counts.min(axis=1), pd.Series(_PUBLISHED)
    lines = [*counts.iterrows(), *([("Total", counts.sum())] if len(counts) > 1 else [])]
    rows = [
        [name, int(row[NORMAL]), int(row[ABNORMAL]), results.beside(row["each"], row["paper"], 0)]
        for name, row in lines
    ]
    theirs = (
        " The paper's counts are in brackets. It does not list its recordings or say how it judged noise; "
        "we go by the organisers' marks."
    )
    return [
        "## Table 1: the training set",
        "The method trains on clean recordings, as many of each class in each population. This is that rule "
        f"on the whole corpus; each fold applies it to its training side.{theirs * results.is_2016}",
        markdown.table(["Population", "Clean normal", "Clean abnormal", "Kept of each class"], rows),
    ]


def _changes(results: Results) -> list[str]:
    tables = {
        name: run.predictions for (name, protocol), run in results.runs.items() if protocol == "balanced"
    }
    scores = {name: _ungated(results, table) for name, table in tables.items()}
    rows = [
        [name, change, base, scores[name], (scores[name] - scores[base]).as_difference()]
        for name, (change, base) in _CHANGES.items()
        if name in scores and base in scores
    ]
    header = ["Experiment", "Change", "From", "Score [95%]", "Difference"]
    note = f"Under `balanced` and without the gate. {terms.DIFFERENCES}"
    return ["## What each change is worth", note, markdown.table(header, rows)] if rows else []


def _gates(results: Results) -> list[str]:
    rows = []
    for name, gate in _GATES.items():
        run = results.runs.get((name, "balanced"))
        if run is None or run.predictions["clean"].all():
            continue
        table, fixed = run.predictions, run.config["unsure"]["rule"].get("threshold", np.nan)
        noisy, unsure = ~table["clean"], table["answer"] == UNSURE
        thresholds = pd.Series([fold.get("gate_threshold", fixed) for fold in run.folds])
        shares = (noisy.mean(), unsure.mean(), unsure[noisy].mean(), noisy[unsure].mean())
        worth = estimate(results.bootstrap, table) - _ungated(results, table)
        cells = [markdown.number(thresholds.median(), 2), *(markdown.number(100 * each) for each in shares)]
        rows.append([name, gate, *cells, worth.as_difference()])
    header = ["Experiment", "Threshold", "Its median", "Noisy (%)", "Unsure (%)", "Recall", "Precision"]
    note = (
        "Under `balanced`; the threshold is on the chance of noise. Recall is the percentage of noisy "
        "recordings answered unsure, and precision that of unsure answers which are noisy. The score pays "
        "for unsure only on a noisy recording that the SVM gets wrong, and charges for it on a clean one "
        "that the SVM gets right, so finding more noise can lower it."
    )
    table_text = markdown.filled_table([*header, "Worth to the score"], rows)
    return ["## The quality gate", note, table_text] if rows else []


def _selected(results: Results) -> list[str]:
    if not (run := results.runs.get(("diastolic_bands_selected", "balanced"))):
        return []
    counts = Counter(name for fold in run.folds for name in fold.get("selected", ()))
    seven = results.settings.get(_FORWARD, {}).get("features", {}).get("columns", [])
    shown = dict.fromkeys([*(name for name, _ in counts.most_common(10)), *seven])
    rows = [[name.partition("/")[2], counts[name], "yes" * (name in seven)] for name in shown]
    header = ["Feature", f"Selected, of {len(run.folds)} folds", "One of the paper's seven"]
    return ["## Features selected under `balanced`", markdown.filled_table(header, rows)]


def _ungated(results: Results, table: pd.DataFrame) -> Estimate:
    return estimate(results.bootstrap, table.assign(answer=np.where(table["decision"] > 0, ABNORMAL, NORMAL)))


def _filters() -> str:
    named, pool = (max(map(_delay_ms, bands_hz)) for bands_hz in (PAPER_BANDS_HZ, BANDS_HZ))
    return (
        f"The paper gives its Butterworth filters no order or direction. Ours have order {Block.filter_order}"
        ", and as printed run forward and back, which delays nothing. Forward only, they move sound from S1 "
        f"and S2 into the quiet states: at a band's centre by up to {named:.0f} ms in the paper's bands, and "
        f"{pool:.0f} ms in the pool's."
    )


def _delay_ms(band_hz: Band) -> float:
    """The group delay at the band's geometric centre."""
    sections = scipy.signal.butter(Block.filter_order, band_hz, "bandpass", fs=RATE_HZ, output="sos")
    centre_hz = [np.sqrt(np.prod(band_hz))]
    samples = sum(scipy.signal.group_delay((s[:3], s[3:]), centre_hz, fs=RATE_HZ)[1][0] for s in sections)
    return 1000 * samples / RATE_HZ
