"""`pcgbench.open_study`: a workspace's recordings, features and folds, and the evaluation of a method."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any, Literal, overload

import pandas as pd

from pcgbench.corpora.store import Clip, Corpus
from pcgbench.errors import PcgError
from pcgbench.evaluation.metrics import run_metrics
from pcgbench.evaluation.runs import Run
from pcgbench.features.matrix import read_matrix
from pcgbench.inputs.text import some
from pcgbench.learning.audio_method import at_rate
from pcgbench.pipeline import submitted
from pcgbench.pipeline.evaluate import evaluate
from pcgbench.pipeline.given import compose_given
from pcgbench.pipeline.loading import select_columns
from pcgbench.pipeline.record import log_runs
from pcgbench.pipeline.study import Study
from pcgbench.pipeline.transfer import TRANSFER
from pcgbench.types import RATE_HZ, Signal
from pcgbench.workspace.drift import drift_warning


def open_study(folder: str | PathLike[str] = ".") -> "Workspace":
    """The workspace in `folder`: a checkout, or one from `pcgbench init` or `pcgbench demo`.

    What it reads must have been built by `dvc repro`; otherwise a `PcgError` names the stage.

    Args:
        folder: The one that holds params.yaml.
    """
    study = Study.at(Path(folder).expanduser().resolve())
    if warning := drift_warning(study.root):
        warnings.warn(warning, stacklevel=2)
    return Workspace(study)


@dataclass(frozen=True)
class Result:
    """A method under one protocol. Scores are in percent, and means over folds.

    Attributes:
        protocol: Its name, or for a cell of the transfer table TRAIN-to-TEST.
        score: The Challenge score: the mean of `sensitivity` and `specificity`.
        sensitivity: The share of abnormal recordings answered rightly.
        specificity: The share of normal ones.
        auc: The area under the ROC curve.
        metrics: All that MLflow got.
        predictions: A row per scored test recording and fold.
    """

    protocol: str
    score: float
    sensitivity: float
    specificity: float
    auc: float
    metrics: dict[str, float] = field(repr=False)
    predictions: pd.DataFrame = field(repr=False, compare=False)


class CorpusView:
    """One corpus of a workspace."""

    def __init__(self, study: Study) -> None:
        self._study = study

    @property
    def records(self) -> pd.DataFrame:
        """A row per recording. `label` is -1 (normal), 1 (abnormal), 2 (unlabelled) or 3 (no heart)."""
        return Corpus(self._study.corpus().require()).records

    def audio(self, record: str, *, rate_hz: float = RATE_HZ) -> Signal:
        """The samples of a recording, which is stored at 2 kHz.

        Args:
            record: A name in `records`.
            rate_hz: The rate to resample it to.
        """
        if record not in self._clips:
            raise PcgError(f"This corpus has no record {record!r}. It has {some(self._clips)}.")
        if not rate_hz > 0:
            raise PcgError(f"rate_hz is {rate_hz}. Make it positive.")
        return at_rate(self._clips[record](), rate_hz)

    def features(self, *patterns: str) -> pd.DataFrame:
        """A row per recording, with NaN where a value is undefined.

        Args:
            *patterns: Blocks such as "mfcc", or columns such as "interval/rr_*".
        """
        index, parts = pd.Index(self.records["record"]), []
        for block in dict.fromkeys(pattern.partition("/")[0] for pattern in patterns):
            values, names = read_matrix(self._study.block(block).require())
            chosen = select_columns(patterns, block, names)
            parts.append(pd.DataFrame(values[:, chosen], index, [f"{block}/{names[at]}" for at in chosen]))
        if not parts:
            raise PcgError(f"Name a block of features: {some(self._study.params.blocks)}.")
        return pd.concat(parts, axis=1)

    @cached_property
    def _clips(self) -> dict[str, Clip]:
        corpus = Corpus(self._study.corpus().require())
        return dict(zip(corpus.records["record"], corpus.clips(), strict=True))


class Workspace(CorpusView):
    """What `open_study` returns. `records`, `audio` and `features` are those of the main corpus."""

    def __repr__(self) -> str:
        return f"pcgbench.open_study({str(self._study.root)!r})"

    @property
    def corpora(self) -> list[str]:
        """The main corpus, then the further ones."""
        return self._study.corpus_names()

    def corpus(self, name: str) -> CorpusView:
        """The records, audio and features of one corpus.

        Args:
            name: One of `corpora`.
        """
        return CorpusView(self._study.of(name))

    def folds(self, protocol: str, *, repeats: int | None = None) -> pd.DataFrame:
        """The table of `pcgbench folds`: corpus, record, label, population, repeat, fold and role.

        Args:
            protocol: One of params.yaml, TRAIN-to-TEST for two corpora, or "transfer" for all such pairs.
            repeats: How many of its repeats, from the first. By default all.
        """
        return submitted.Plan.of(self._study, protocol, repeats).table()

    @overload
    def evaluate(
        self, estimator: Any = None, *, protocol: Literal["transfer"], **options: Any
    ) -> dict[str, Result]: ...
    @overload
    def evaluate(self, estimator: Any = None, *, protocol: str = "balanced", **options: Any) -> Result: ...
    def evaluate(
        self,
        estimator: Any = None,
        *,
        features: str | Sequence[str] | None = None,
        protocol: str = "balanced",
        repeats: int | None = None,
        grid: Mapping[str, Sequence[Any]] | None = None,
        **overrides: Any,
    ) -> Result | dict[str, Result]:
        """Fit a method to each fold of `protocol`, and log the run to MLflow.

        Args:
            estimator: A scikit-learn classifier. By default, the one that `overrides` choose.
            features: The name of a file in conf/features, or blocks and columns.
            protocol: As for `folds`.
            repeats: As for `folds`.
            grid: The estimator's settings to try on the inner splits, such as {"C": [0.1, 1]}.
            **overrides: Those of `python -m stages.evaluate`, such as scale="none" or experiment="robust".

        Returns:
            A `Result`, or for "transfer" a dict with one per cell.
        """
        study = Study.at(self._study.root)  # params.yaml may have been edited since it was opened.
        experiment, title, estimator = compose_given(study, estimator, features, grid, overrides)
        experiment.launch.protocol = protocol
        if protocol != TRANSFER:
            submitted.Plan.of(study, protocol, repeats)  # Refuses what `evaluate` would skip.
        if repeats:
            experiment.method.repeats[protocol] = experiment.method.written["repeats"][protocol] = repeats
        output = study.root / experiment.launch.output if experiment.launch.output else None
        runs = evaluate(experiment, title=title, output=output, estimator=estimator, say=lambda line: None)
        return _results(protocol, runs)

    @overload
    def submit(  # type: ignore[overload-overlap]
        self,
        path: str | PathLike[str],
        *,
        name: str,
        protocol: Literal["transfer"],
        repeats: int | None = None,
    ) -> dict[str, Result]: ...
    @overload
    def submit(
        self, path: str | PathLike[str], *, name: str, protocol: str, repeats: int | None = None
    ) -> Result: ...
    def submit(
        self, path: str | PathLike[str], *, name: str, protocol: str, repeats: int | None = None
    ) -> Result | dict[str, Result]:
        """Score predictions made elsewhere, as `pcgbench submit` does. Returns what `evaluate` does.

        Args:
            path: A table with a probability for each test row of `folds`.
            name: The method's name in the report.
            protocol: As given to `folds`.
            repeats: As given to `folds`.
        """
        plan = submitted.Plan.of(self._study, protocol, repeats)
        runs = submitted.submit(self._study, Path(path), name, plan)
        log_runs(self._study, runs, [submitted.store(self._study, run) for run in runs])
        return _results(protocol, runs)


def _results(protocol: str, runs: list[Run]) -> Result | dict[str, Result]:
    results = {}
    for run in runs:
        metrics = run_metrics(run)
        scores = {key: metrics[key] for key in ("score", "sensitivity", "specificity", "auc")}
        results[run.protocol] = Result(run.protocol, **scores, metrics=metrics, predictions=run.predictions)
    if not results:
        raise PcgError(
            "No cell of the transfer table can run. Add a second corpus, then run `make external`."
        )
    return results if protocol == TRANSFER else results[runs[0].protocol]
