"""Could tuning on the test fold give the temporal-alignment scores? `python -m benchmarks.lopo_gap`

A diagnosis, not a result. The authors' code picks the SVM's cost and threshold in the training fold, and has
an option that picks both together on the test fold. This runs both ways on our features, so the second leaks
on purpose. Which of the two the paper printed is unknown.
"""

import warnings
from collections.abc import Iterator

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.impute import SimpleImputer
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import MinMaxScaler
from sklearn.svm import LinearSVC

from pcgbench.evaluation.dataset import Dataset
from pcgbench.evaluation.folds import Fold
from pcgbench.learning.linear_svm import LinearSvm
from pcgbench.pipeline.config import Experiment
from pcgbench.pipeline.job import Job
from pcgbench.pipeline.study import Study
from pcgbench.report import markdown
from pcgbench.score import challenge_score
from pcgbench.types import ABNORMAL, NORMAL, Floats, Ints

ROWS = ("interval_wavelet", "interval_mfcc", "mfcc_inter_printed", "mfcc_intra", "mfcc_intra_inter_printed")
COSTS = 10.0 ** np.arange(-4, 3)
# The authors' unsure band is left out: at their half credit it only averages the scores of its two edges.
THRESHOLDS = np.linspace(-1, 1, 41)
REPEATS = 3


def scores(data: Dataset, train: Ints, test: Ints, penalty: str = "l2") -> Floats:
    """By cost and threshold: on the training rows, then on the test rows."""
    scaler = make_pipeline(SimpleImputer(), MinMaxScaler()).fit(data.values[train])
    X = scaler.transform(data.values)
    model = LinearSvm() if penalty == "l2" else LinearSVC(penalty="l1", dual=False, random_state=0)
    table = np.empty((2, len(COSTS), len(THRESHOLDS)))
    for index, cost in enumerate(COSTS):
        decision = model.set_params(C=cost).fit(X[train], data.label[train]).decision_function(X)
        for side, rows in enumerate((train, test)):
            answers = np.where(decision[rows] > THRESHOLDS[:, None], ABNORMAL, NORMAL)
            truth = data.label[rows], data.clean[rows]
            table[side, index] = [challenge_score(*truth, each).score for each in answers]
    return table


def honest(table: Floats) -> Floats:
    """The test score of each cost, at the threshold that is best on the training rows."""
    return table[1, np.arange(len(COSTS)), table[0].argmax(axis=1)]


def tunings(data: Dataset, fold: Fold, *, with_l1: bool) -> list[float]:
    """The test score when tuned honestly, on the test fold, and there over both penalties."""
    cost = np.mean([honest(scores(data, *split)) for split in fold.inner], axis=0).argmax()
    table = scores(data, fold.train, fold.test)
    sparse = scores(data, fold.train, fold.test, "l1")[1].max() if with_l1 else np.nan
    return [honest(table)[cost], table[1].max(), np.maximum(table[1].max(), sparse)]


def lines(study: Study, row: str) -> Iterator[list[str]]:
    settings = Experiment.composed(study, [f"experiment=alignment_{row}"]).method
    job, templates = Job(study, settings), settings.features.templates
    (trial,), _ = job.plan(["balanced", "balanced_except_f", "lopo"])
    data = job.dataset(trial)
    for protocol, folds in trial.folds.items():
        folds = [fold for fold in folds if fold.repeat < REPEATS]
        # liblinear takes seconds for one fit, so only the paper's best row gets the L1 penalty.
        with_l1 = (row, protocol) == ("mfcc_intra", "lopo")
        found = [
            tunings(data.with_templates(f.train, **templates) if templates else data, f, with_l1=with_l1)
            for f in folds
        ]
        published = markdown.number(Experiment.planned(study, settings.name or "").launch.published[protocol])
        yield [
            row,
            "L" if protocol == "lopo" else protocol,
            *map(markdown.number, np.mean(found, 0)),
            published,
        ]
        if protocol == "lopo":
            weighted = np.average(found, 0, [len(fold.test) for fold in folds])
            yield [row, "wL", *map(markdown.number, weighted), "-"]


def main() -> None:
    warnings.simplefilter("ignore", ConvergenceWarning)
    header = ["Features", "Measure", "Honest", "Leak", "Leak, both penalties", "Published"]
    print(markdown.table(header, [line for row in ROWS for line in lines(Study.here(), row)]))


if __name__ == "__main__":
    main()
