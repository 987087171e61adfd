"""Evaluating a method: running it, storing its runs and logging them. Stages and the Python API call this."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from pcgbench.errors import PcgError
from pcgbench.evaluation.runs import Run, save_experiment
from pcgbench.pipeline.config import Experiment
from pcgbench.pipeline.job import Job
from pcgbench.pipeline.needs import code_of
from pcgbench.pipeline.record import Recorder
from pcgbench.pipeline.transfer import TRANSFER, split_name
from pcgbench.storage.files import atomic_folder


def evaluate(
    experiment: Experiment,
    *,
    title: str,
    output: Path | None = None,
    across: bool = True,
    estimator: Any = None,
    say: Callable[[str], None] = print,
) -> list[Run]:
    """Run the experiment's protocols, those between corpora only if `across`. A failure is logged too."""
    study, launch = experiment.study, experiment.launch
    protocols = [launch.protocol] if launch.protocol else launch.protocols
    job, runs = Job(study, experiment.method, estimator), []
    recorder = Recorder(study, job.method.written, title, launch, code_of(job.method))
    try:
        elsewhere = [name for name in protocols if not across and (name == TRANSFER or split_name(name))]
        protocols = [name for name in protocols if name not in elsewhere]
        trials, skipped = job.plan(protocols, train=launch.train, test=launch.test)
        skipped |= dict.fromkeys(elsewhere, "it needs a second corpus, and a place under `external`")
        protocols = [protocol for trial in trials for protocol in trial.folds]
        for trial in trials:
            recorder.note_data(trial, job.artifacts(trial))
        # With an `output`, every run must be written there.
        done = {p: "this sweep finished it before" for p in protocols if not output and recorder.resume(p)}
        for protocol, reason in (skipped | done).items():
            say(f"{title} {protocol}: skipped, as {reason}")
        protocols = [protocol for protocol in protocols if protocol not in done]
        trials = [replace(t, folds={p: f for p, f in t.folds.items() if p not in done}) for t in trials]
        trials = [trial for trial in trials if trial.folds]
        for run in job.runs(trials, title=None if launch.sweep else title, meanwhile=recorder.prepare):
            folder = output / run.protocol if output else recorder.folder(run.protocol)
            if not output:
                with atomic_folder(folder) as partial:
                    run.save(partial)
            say(recorder.finished(run, folder))
            runs.append(run)
        if output:
            save_experiment(runs, skipped, output)
    except Exception as error:
        for protocol in protocols[len(runs) :]:
            recorder.failed(protocol, describe(error))
        raise
    return runs


def describe(error: Exception) -> str:
    return str(error) if isinstance(error, PcgError) else f"{type(error).__name__}: {error}"
