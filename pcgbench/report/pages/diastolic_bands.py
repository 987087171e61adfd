"""The diastolic-bands paper: its seven features against those selected inside the folds."""

from collections import Counter
from pathlib import Path

from pcgbench.report import markdown
from pcgbench.report.results import Results

_DEVIATIONS = (
    "The paper lists 7 of its 74 features. The other 67 here are the same measures for other states and "
    "bands.",
    "The quality test is not described. Ours is a logistic model of the envelope, trained on the fold's "
    "quality labels.",
    "The paper's 698 training recordings are not listed. `clean_equal` draws such a set from each "
    "training fold.",
    "Forward selection wraps a linear discriminant, for time; `select=forward7_svm` wraps the SVM.",
    "Amplitudes and powers enter as logarithms, and all features are scaled to [0, 1].",
    "The kernel's scale is the median distance in a subsample; MATLAB does not document its heuristic.",
)


def write(results: Results, folder: Path) -> str:
    blocks = []
    if run := results.runs.get(("diastolic_bands_selected", "balanced")):
        counts = Counter(name for fold in run.folds for name in fold.get("selected", ()))
        seven = results.settings.get("diastolic_bands", {}).get("features", {}).get("columns", [])
        shown = dict.fromkeys([*(name for name, _ in counts.most_common(10)), *seven])
        rows = [[name.partition("/")[2], counts[name], "yes" * (name in seven)] for name in shown]
        header = ["Feature", f"Selected, of {len(run.folds)} folds", "One of the paper's seven"]
        blocks = ["## Features selected under `balanced`", markdown.table(header, rows)]
    return results.document(
        "Diastolic bands",
        "Bouril, Aleinikava and Mirsky, Computing in Cardiology 43 (2016). The paper reports only its "
        "score on the hidden test set, 78.64 (Se 73.3, Sp 84.0), which cannot be reproduced.",
        "## All runs",
        "`selected` picks its features inside each fold; `unbalanced` trains on the whole fold, not on clean "
        "recordings with equal classes in each population.",
        results.all_scores(),
        *blocks,
        "## Deviations",
        markdown.bullets(_DEVIATIONS),
    )
