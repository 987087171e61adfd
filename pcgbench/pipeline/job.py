"""Running one method over the folds of its protocols."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import product
from pathlib import Path
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any

import numpy as np

from pcgbench.corpora.store import Corpus, repeated_records
from pcgbench.errors import PcgError
from pcgbench.evaluation.dataset import Dataset
from pcgbench.evaluation.folds import Fold
from pcgbench.evaluation.runs import FoldResult, Run
from pcgbench.evaluation.settings import MethodSettings
from pcgbench.evaluation.splits import whole_corpus
from pcgbench.inputs.text import some
from pcgbench.parallel import parallel_map
from pcgbench.pipeline.artifacts import Artifact
from pcgbench.pipeline.loading import load_dataset, segmentation_outcomes
from pcgbench.pipeline.needs import AUDIO_FOLDS, artifacts_of
from pcgbench.pipeline.study import Study
from pcgbench.pipeline.transfer import split_name, training_corpora
from pcgbench.pipeline.trials import Trial, plan_trials, stack_records

if TYPE_CHECKING:
    from pcgbench.evaluation.tabular import Method


@dataclass
class Job:
    """`method`, with `estimator` for its classifier if one is given."""

    study: Study
    method: MethodSettings
    estimator: Any = None
    _checked: set[Path] = field(default_factory=set)

    @cached_property
    def corpus(self) -> Corpus:
        """The main one."""
        return Corpus(self.study.corpus().require())

    def plan(self, protocols: list[str], **corpora: str | None) -> tuple[list[Trial], dict[str, str]]:
        """As `plan_trials`. `train` and `test` narrow the transfer table."""
        return plan_trials(self.study, protocols, self.method, **corpora)

    def artifacts(self, trial: Trial) -> list[Artifact]:
        """What the method reads of the trial's corpora. Refuses any that is missing or stale."""
        needed = []
        for name in trial.corpora:
            study = self.study.of(name)
            for artifact in artifacts_of(study, self.method, trains=name in trial.training):
                if "measure@" in artifact.stage and not artifact.path.exists():
                    raise PcgError(
                        f"{artifact.path} has not been built. In params.yaml, list the block under "
                        "`transfer.blocks` and any corpus that trains under `transfer.train`; or the "
                        f"experiment under `external`. Then run: dvc repro {artifact.stage}"
                    )
                if artifact.path not in self._checked:
                    self._checked.add(artifact.require())
                needed.append(artifact)
        return needed

    def dataset(self, trial: Trial) -> Dataset:
        self.artifacts(trial)
        return load_dataset(self.study, self.method, trial)

    def whole(self) -> tuple[Dataset, Fold, Trial]:
        """All that a final model trains on: the main corpus, or all that train for one in `together`."""
        together = self.method.name in self.study.params.transfer.together
        names = training_corpora(self.study) if together else self.study.corpus_names()[:1]
        trial = Trial(names, names, stack_records(self.study, names), {})
        return self.dataset(trial), whole_corpus(trial.records), trial

    def run(self, trials: list[Trial], *, title: str | None = None) -> list[Run]:
        return list(self.runs(trials, title=title))

    def runs(
        self, trials: list[Trial], *, title: str | None = None, meanwhile: Callable[[], object] = lambda: None
    ) -> Iterator[Run]:
        """Each run as soon as its folds are done. All folds share one pool of workers, so no core waits."""
        plans = [_distinct_fits(trial) for trial in trials]
        results = iter(self._fit(trials, [list(fits.values()) for fits in plans], title, meanwhile))
        for trial, fits in zip(trials, plans, strict=True):
            records = trial.records.assign(outcome=segmentation_outcomes(self.study, self.method, trial))
            done: dict[bytes, FoldResult] = {}
            for protocol, folds in trial.folds.items():
                parts = []
                for fold in folds:
                    if (key := _training_key(fold)) not in done:
                        done[key] = next(results)
                    (columns, details), rows = done[key], np.searchsorted(fits[key].test, fold.test)
                    parts.append(({name: np.asarray(v)[rows] for name, v in columns.items()}, details))
                notes = list(self._repeated(protocol))
                folds = [replace(fold, notes=(*fold.notes, *notes)) for fold in folds]
                yield Run.of(protocol, self.method.written, records, folds, parts)
        next(results, None)  # Ends the progress bar and the workers.

    def _repeated(self, protocol: str) -> Iterator[str]:
        """A warning for each test corpus that holds recordings of a training corpus."""
        for train, test in product(*split_name(protocol) or ((), ())):
            pair = (Corpus(self.study.of(name).corpus().path) for name in (test, train))
            if train != test and (copies := repeated_records(*pair)):
                yield f"{test} repeats {len(copies)} of the recordings of {train}: {some(copies)}"

    def _fit(
        self, trials: list[Trial], fits: list[list[Fold]], title: str | None, meanwhile: Callable[[], object]
    ) -> Iterable[FoldResult]:
        if self.method.reads_audio:
            for trial, folds in zip(trials, fits, strict=True):
                corpora = [Corpus(artifact.path) for artifact in self.artifacts(trial)]
                yield from resolve_name(AUDIO_FOLDS)(self.method, corpora, trial.records, folds, title)
        elif trials:
            from pcgbench.evaluation.tabular import Method  # Late, as it loads scikit-learn.

            seeds = {fold.seed for folds in fits for fold in folds}
            methods = {seed: Method.of(self.method, seed, self.estimator) for seed in seeds}
            datasets = [self.dataset(trial) for trial in trials]
            task = partial(_run_fit, methods, datasets, self.method.features.templates)
            items = [(index, fold) for index, folds in enumerate(fits) for fold in folds]
            yield from parallel_map(task, items, title=title, meanwhile=meanwhile)


def _training_key(fold: Fold) -> bytes:
    sides = fold.train, *(rows for split in fold.inner for rows in split)
    return b"|".join([str(fold.seed).encode(), *(rows.tobytes() for rows in sides)])


def _distinct_fits(trial: Trial) -> dict[bytes, Fold]:
    """Folds that train alike, as for several test corpora, are fitted once and answer for all their rows."""
    fits: dict[bytes, Fold] = {}
    for fold in (fold for folds in trial.folds.values() for fold in folds):
        key = _training_key(fold)
        fits[key] = replace(fold, test=np.union1d(fits.get(key, fold).test, fold.test))
    return fits


def _run_fit(
    methods: dict[int | None, "Method"],
    datasets: list[Dataset],
    templates: dict[str, Any] | None,
    item: tuple[int, Fold],
) -> FoldResult:
    return run_fold(methods[item[1].seed], datasets[item[0]], templates, item[1])


def run_fold(method: "Method", data: Dataset, templates: dict[str, Any] | None, fold: Fold) -> FoldResult:
    """The predictions for the test rows, and what the fold chose."""
    if templates:
        data = data.with_templates(fold.train, **templates)
    fitted = method.fit(data, fold.train, fold.inner)
    return fitted.predict(data, fold.test), fitted.details()
