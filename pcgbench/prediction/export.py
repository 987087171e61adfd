"""Training a method on the whole corpus and turning it into a model that needs no scikit-learn."""

from collections.abc import Sequence
from dataclasses import asdict, is_dataclass
from typing import Any

import numpy as np
from sklearn.linear_model import LogisticRegression
from sklearn.preprocessing import MinMaxScaler, StandardScaler

from pcgbench import __version__
from pcgbench.errors import PcgError
from pcgbench.evaluation.dataset import Dataset
from pcgbench.evaluation.settings import POPULATION, MethodSettings
from pcgbench.evaluation.tabular import Fitted, Method
from pcgbench.features import make_block
from pcgbench.learning.linear_svm import LinearSvm
from pcgbench.learning.scorers import Scaled, Scorer
from pcgbench.learning.twins import as_linear, as_scorer
from pcgbench.learning.unsure import QualityGate, Rule
from pcgbench.pipeline.job import Job
from pcgbench.pipeline.settings import BlockEntry
from pcgbench.prediction.model import Gate, Model
from pcgbench.segmentation import load_segmenter
from pcgbench.types import NORMAL, Ints


def train_model(job: Job) -> Model:
    """Tuned by leaving out each population in turn, or on grouped folds if there is only one."""
    _refuse_unfit(job.method)
    data, fold, trial = job.whole()
    fitted = Method.of(job.method).fit(data, fold.train, fold.inner)
    return as_model(job, fitted, data, fold.train, trial.training)


def as_model(job: Job, fitted: Fitted, data: Dataset, train: Ints, corpora: Sequence[str]) -> Model:
    """What was `fitted` to the rows `train`, of `corpora`, with the segmenters and blocks that it needs."""
    study = job.study
    entries = {name: study.block_entry(name) for name in job.method.blocks}
    # `adaptive` sorts first, and so gives the heart rate wherever it is used at all.
    first, *others = sorted(
        {entry.segmenter for entry in entries.values() if entry.segmenter} or {"adaptive"}
    )
    segmenters = {n: load_segmenter(n, study.segmenter(n).require() / "all.npz") for n in (first, *others)}
    checks = getattr(fitted.rule, "checks_", ())
    return Model(
        segmenter_name=first,
        segmenter=segmenters.pop(first),
        # Defaults are written out too, so that a later change to one leaves this model as it is.
        blocks={
            name: {"module": e.module, "settings": _settings(e), "segmenter": e.segmenter or first}
            for name, e in entries.items()
        },
        columns=data.names,
        classifier=_classifier(fitted, data),
        typical=np.nanmedian(data.values[train[data.label[train] == NORMAL]], axis=0).astype(float),
        gate=None if checks else _gate(fitted.rule, data),
        about={
            "pcgbench": __version__,
            "method": job.method.written,
            "tuned": fitted.chosen,
            "corpus": "+".join(corpora),
            "simulated": job.corpus.about["simulated"],
            "recordings": len(train),
        },
        other_segmenters=segmenters,
        checks=checks,
        check_columns=data.own_names if checks else [],
        by_stretches=bool(checks),
    )


def _refuse_unfit(method: MethodSettings) -> None:
    if method.reads_audio:
        raise PcgError("A model file cannot hold a method that reads audio. Export one that reads features.")
    if method.model.estimator is None:
        raise PcgError("This run's classifier was an object given in Python. Write it in conf/model first.")
    if method.features.templates or POPULATION in method.features.columns:
        raise PcgError(
            "A model file holds no template beats and knows no populations. Export other `features`."
        )


def _settings(entry: BlockEntry) -> dict[str, Any]:
    block = make_block(asdict(entry))
    return asdict(block) if is_dataclass(block) else entry.settings


def _classifier(fitted: Fitted, data: Dataset) -> Scorer:
    pipeline, width = fitted.pipeline, len(data.names)
    scaler, selector, model = pipeline["scale"], pipeline["select"], pipeline["model"]
    if scaler == "passthrough":
        scale, offset = np.ones(width), np.zeros(width)
    elif isinstance(scaler, MinMaxScaler) and not scaler.clip:
        scale, offset = scaler.scale_, scaler.min_
    elif isinstance(scaler, StandardScaler) and scaler.with_mean and scaler.with_std:
        scale, offset = 1 / scaler.scale_, -scaler.mean_ / scaler.scale_
    else:
        raise PcgError("A model file cannot hold this scaler. Export with scale=minmax, standard or none.")
    kept = np.arange(width) if selector == "passthrough" else selector.get_support(indices=True)
    inner, threshold = as_scorer(model), fitted.chosen["threshold"]
    if isinstance(model, LinearSvm):
        # A margin is no log-odds; one slope, fitted to the training margins, makes it so.
        rows = data.scored(np.flatnonzero(data.kind == "real"))
        margins = fitted.evidence(data, rows)[0].decision[:, None]
        platt = LogisticRegression(fit_intercept=False, class_weight="balanced").fit(
            margins, data.label[rows]
        )
        slope = max(float(platt.coef_[0, 0]), 0.1)
        inner, threshold = as_linear(model, slope), slope * threshold
    return Scaled(pipeline["impute"].statistics_, scale, offset, kept, inner, threshold)


def _gate(rule: Rule, data: Dataset) -> Gate | None:
    if isinstance(rule, QualityGate):
        return None if rule.model_ is None else Gate(data.own_names, as_scorer(rule.model_), rule.threshold)
    if type(rule) is not Rule:
        raise PcgError(
            "A model file cannot hold this unsure rule. Export with unsure=hearing, heart_quality or none."
        )
    return None
