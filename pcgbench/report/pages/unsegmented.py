"""Table 1 of the unsegmented-ensemble paper."""

from pathlib import Path

from pcgbench.evaluation.metrics import by_fold
from pcgbench.report import markdown
from pcgbench.report.results import Results

# Sensitivity, specificity and score.
_PUBLISHED = {"average": (89.82, 92.53, 91.17), "vote": (94.23, 88.76, 91.50)}
_DEVIATIONS = (
    "The paper's 3,454 recordings count the 301 validation copies twice, so twins probably crossed its "
    "folds. Ours are the 3,153 distinct ones.",
    "The paper learned its vote thresholds, 17 and 7, in the cross-validation that it reports. Ours are "
    "those values; `model.estimator.learn_votes=true` learns them inside each fold.",
    "The paper selected its 18 features on all recordings, and we use that selection. "
    "`features=unsegmented_pool select=forward18` selects inside each fold, from a pool whose other 22 "
    "are ours.",
    "Each network trains for a fixed number of Levenberg-Marquardt steps; the paper gives no stopping rule.",
    "`balanced` runs fewer repeats than the temporal-alignment paper's 20, and the coded features run under "
    "`kfold10` only, both for time.",
)


def write(results: Results, folder: Path) -> str:
    rows = []
    for (experiment, protocol), run in results.runs.items():
        for rule, published in _PUBLISHED.items():
            if protocol == "kfold10" and f"answer_{rule}" in run.predictions:
                folds = by_fold(run.predictions, f"answer_{rule}")
                ours = folds[["sensitivity", "specificity", "score"]].mean()
                cells = [results.beside(*pair) for pair in zip(ours, published, strict=True)]
                rows.append([experiment, rule, *cells, markdown.number(folds["score"].std(), 2)])
    return results.document(
        "Unsegmented ensemble",
        "Zabihi et al., *Heart Sound Anomaly and Quality Detection using Ensemble of Neural Networks without "
        "Segmentation*, Computing in Cardiology 43 (2016). Its score on the hidden test set, 85.90, "
        "cannot be reproduced.",
        "## Table 1",
        "Both combination rules under `kfold10`, from one fit. Published figures stand in brackets.",
        markdown.table(["Experiment", "Rule", "Sensitivity", "Specificity", "Score", "SD over folds"], rows),
        "## Deviations",
        markdown.bullets(_DEVIATIONS),
        "## All runs",
        results.all_scores(),
    )
