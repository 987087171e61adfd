"""Why `alignment_mfcc_intra` falls short of its paper under LOPO: `python -m benchmarks.lopo_gap`.

A diagnosis, not a result: most rows leak the test fold on purpose, to measure what each leak would give.
"""

from dataclasses import replace

import numpy as np
from sklearn.metrics import roc_curve
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler, scale
from sklearn.svm import LinearSVC

from pcgbench.evaluation.dataset import load_dataset
from pcgbench.evaluation.job import Job
from pcgbench.evaluation.protocol import run_fold
from pcgbench.evaluation.score import challenge_score
from pcgbench.evaluation.settings import compose_each
from pcgbench.methods.tabular import Method
from pcgbench.study import Study


def lopo(
    *overrides: str, tune_on_test: bool = False, threshold_on_test: bool = False, scale_apart: bool = False
) -> float:
    config = compose_each([["experiment=alignment_mfcc_intra", *overrides]])[0]
    job = Job(Study(config), config)
    data, scores = load_dataset(job.study, config), []
    for population in np.unique(data.population) if scale_apart else ():
        data.values[data.population == population] = scale(
            data.values[data.population == population].astype(float)
        )
    for fold in job.folds(["lopo"])[0]["lopo"]:
        fold = replace(fold, inner=[(fold.train, fold.test)]) if tune_on_test else fold
        columns, labels = run_fold(Method.from_config(config), data, None, fold)[0], data.label[fold.test]
        false, true, _ = roc_curve(labels, columns["decision"])
        honest = challenge_score(labels, data.clean[fold.test], columns["answer"]).score
        scores.append(50 * (1 + true - false).max() if threshold_on_test else honest)
    return float(np.mean(scores))


def population_recognised(features: str) -> float:
    config = compose_each([[f"features={features}"]])[0]
    data, model = (
        load_dataset(Study(config), config),
        make_pipeline(StandardScaler(), LinearSVC(class_weight="balanced")),
    )
    return (
        100
        * cross_val_score(
            model, np.nan_to_num(data.values), data.population, scoring="balanced_accuracy"
        ).mean()
    )


def main() -> None:
    authors = ("balance=none", "unsure=margin")
    print(f"As evaluated: {lopo():.1f}")
    print(f"The authors' threshold in place of class weights: {lopo(*authors):.1f}")
    print(f"Equal classes inside each population: {lopo('balance=population_weights'):.1f}")
    print(f"Leak, costs tuned on the test population: {lopo(tune_on_test=True):.1f}")
    print(f"Leak, costs and threshold tuned on it: {lopo(tune_on_test=True, threshold_on_test=True):.1f}")
    print(f"Leak, each population standardised by its own statistics: {lopo(scale_apart=True):.1f}")
    print(f"All three leaks: {lopo(scale_apart=True, tune_on_test=True, threshold_on_test=True):.1f}")
    for features in ("mfcc", "intra"):
        print(f"Population recognised from {features} (chance 16.7): {population_recognised(features):.1f}")


if __name__ == "__main__":
    main()
