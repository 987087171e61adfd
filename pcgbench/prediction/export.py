"""Training a method on the whole corpus and turning it into a model that needs no scikit-learn."""

from typing import Any

import numpy as np
from sklearn.ensemble import HistGradientBoostingClassifier, RandomForestClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.preprocessing import MinMaxScaler, StandardScaler

from pcgbench import __version__
from pcgbench.errors import PcgError
from pcgbench.evaluation.dataset import POPULATION, Dataset, blocks_in, load_dataset, own_columns
from pcgbench.evaluation.job import Job
from pcgbench.evaluation.splits import whole_corpus
from pcgbench.features import make_block
from pcgbench.learning.findings import AnyFinding
from pcgbench.learning.linear_svm import LinearSvm
from pcgbench.learning.scorers import Linear, Scaled, Scorer, Trees
from pcgbench.learning.unsure import QualityGate, Rule
from pcgbench.methods.tabular import Fitted, Method
from pcgbench.prediction.model import Gate, Model
from pcgbench.segmentation import load_segmenter
from pcgbench.study import segmenter_of
from pcgbench.types import NORMAL, Floats


def train_model(job: Job) -> Model:
    """Tuned by leaving out each population in turn, or on grouped folds if there is only one."""
    config, study = job.config, job.study
    entries = {
        name: study.entry("blocks", name)
        for name in blocks_in(config["features"]["columns"] + own_columns(config))
    }
    segmenters = {name for entry in entries.values() if (name := segmenter_of(entry))} or {"adaptive"}
    if config["features"].get("templates") or POPULATION in config["features"]["columns"]:
        raise PcgError(
            "A model file holds no template beats and knows no populations. Export other `features`."
        )
    if len(segmenters) > 1:
        raise PcgError(
            "A model file holds one segmenter, and these features use two. Export other `features`."
        )
    data, fold = load_dataset(study, config), whole_corpus(job.corpus.records)
    fitted = Method.from_config(config).fit(data, fold.train, fold.inner)
    segmenter = segmenters.pop()
    normal = data.values[fold.train[data.label[fold.train] == NORMAL]]
    return Model(
        segmenter_name=segmenter,
        segmenter=load_segmenter(segmenter, study.segmenter(segmenter).require() / "all.npz"),
        # Defaults are written out too, so that a later change to one leaves this model as it is.
        blocks={
            name: {"module": e["module"], "settings": vars(make_block(e))} for name, e in entries.items()
        },
        columns=data.names,
        classifier=_classifier(fitted, data),
        typical=np.nanmedian(normal, axis=0).astype(float),
        gate=_gate(fitted.rule, data),
        about={
            "pcgbench": __version__,
            "method": config,
            "tuned": fitted.chosen,
            "corpus": job.corpus.about["name"],
            "simulated": job.corpus.about["simulated"],
            "recordings": len(fold.train),
        },
    )


def _classifier(fitted: Fitted, data: Dataset) -> Scorer:
    pipeline, width = fitted.pipeline, len(data.names)
    scaler, selector, model = pipeline["scale"], pipeline["select"], pipeline["model"]
    if isinstance(scaler, MinMaxScaler) and not scaler.clip:
        scale, offset = scaler.scale_, scaler.min_
    elif isinstance(scaler, StandardScaler) and scaler.with_mean and scaler.with_std:
        scale, offset = 1 / scaler.scale_, -scaler.mean_ / scaler.scale_
    else:
        raise PcgError("A model file cannot hold this scaler. Export with scale=minmax or scale=standard.")
    kept = np.arange(width) if selector == "passthrough" else selector.get_support(indices=True)
    inner, threshold = as_scorer(model), fitted.chosen["threshold"]
    if isinstance(model, LinearSvm):
        # A margin is no log-odds; one slope, fitted to the training margins, makes it so.
        rows = np.flatnonzero(data.kind == "real")
        margins = fitted.evidence(data, rows)[0].decision[:, None]
        platt = LogisticRegression(fit_intercept=False, class_weight="balanced").fit(
            margins, data.label[rows]
        )
        slope = max(float(platt.coef_[0, 0]), 0.1)
        inner, threshold = _linear(model, slope), slope * threshold
    return Scaled(pipeline["impute"].statistics_, scale, offset, kept, inner, threshold)


def _gate(rule: Rule, data: Dataset) -> Gate | None:
    if isinstance(rule, QualityGate):
        return None if rule.model_ is None else Gate(data.own_names, as_scorer(rule.model_), rule.threshold)
    if type(rule) is not Rule:
        raise PcgError("A model file cannot hold this unsure rule. Export with unsure=heart_quality or none.")
    return None


def as_scorer(model: Any) -> Scorer:
    """The plain-array twin of a fitted classifier."""
    if isinstance(model, AnyFinding):
        return model.scorer_
    if isinstance(model, LogisticRegression | LinearSvm):
        return _linear(model, 1.0)
    if isinstance(model, HistGradientBoostingClassifier):
        # scikit-learn has no public view of these trees; a test holds the twin to its answers.
        tables = [step[0].nodes for step in model._predictors]
        keys = ("is_leaf", "feature_idx", "num_threshold", "left", "right", "value")
        return _trees(
            [[table[key] for key in keys] for table in tables], model._baseline_prediction.item(), False
        )
    if isinstance(model, RandomForestClassifier):
        trees = [estimator.tree_ for estimator in model.estimators_]
        nodes = [
            [
                t.children_left < 0,
                t.feature,
                t.threshold,
                t.children_left,
                t.children_right,
                t.value[:, 0, 1] / len(trees),
            ]
            for t in trees
        ]
        return _trees(nodes, 0.0, True)
    raise PcgError(
        f"A model file cannot hold a {type(model).__name__}. "
        "Export with model=findings, logistic, linear_svm, gradient_boosting or random_forest."
    )


def _linear(model: Any, slope: float) -> Linear:
    slopes: Floats = slope * model.coef_[0].astype(float)
    return Linear(np.arange(len(slopes)), slopes, slope * float(model.intercept_[0]))


def _trees(trees: list[list[np.ndarray]], intercept: float, as_probability: bool) -> Trees:
    """Each tree is its nodes' leaf flag, column, threshold, left child, right child and value."""
    sizes = np.array([len(tree[0]) for tree in trees])
    roots = sizes.cumsum() - sizes
    is_leaf, column, threshold, left, right, value = (
        np.concatenate(part) for part in zip(*trees, strict=True)
    )
    leaf, own, start = is_leaf.astype(bool), np.arange(len(value)), roots.repeat(sizes)
    children = [np.where(leaf, own, start + side.astype(int)) for side in (left, right)]
    columns, thresholds = np.where(leaf, 0, column).astype(int), np.where(leaf, 0, threshold)
    return Trees(
        roots, columns, thresholds, children[0], children[1], value * leaf, intercept, as_probability
    )
