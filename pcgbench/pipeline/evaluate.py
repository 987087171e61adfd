"""Evaluating a method: running it, storing its runs and logging them. Stages and the Python API call this."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from pcgbench.errors import PcgError
from pcgbench.evaluation.runs import Run
from pcgbench.pipeline.config import method_settings
from pcgbench.pipeline.job import Job, save_experiment
from pcgbench.pipeline.record import Recorder
from pcgbench.pipeline.study import Study
from pcgbench.storage.files import atomic_folder


def evaluate(
    study: Study,
    config: dict[str, Any],
    *,
    title: str,
    estimator: Any = None,
    say: Callable[[str], None] = lambda line: None,
) -> list[Run]:
    """Run the protocols of the composed `config`. A failure is logged too, and then raised."""
    protocols = [config["protocol"]] if config["protocol"] else config["protocols"]
    job, sweep = Job(study, method_settings(config), estimator), config["sweep"] and str(config["sweep"])
    recorder, runs = Recorder(study, job.config, title, sweep, config["mlflow_experiment"]), []
    output = config["output"] and study.root / config["output"]
    try:
        trials, skipped = job.plan(protocols, train=config.get("train"), test=config.get("test"))
        protocols = [protocol for trial in trials for protocol in trial.folds]
        for trial in trials:
            recorder.note_data(trial, job.artifacts(trial))
        done = {p: "this sweep finished it before" for p in protocols if recorder.is_finished(p)}
        for protocol, reason in (skipped | done).items():
            say(f"{title} {protocol}: skipped, as {reason}")
        protocols = [protocol for protocol in protocols if protocol not in done]
        trials = [replace(t, folds={p: f for p, f in t.folds.items() if p not in done}) for t in trials]
        trials = [trial for trial in trials if trial.folds]
        for run in job.runs(trials, title=None if sweep else title, meanwhile=recorder.prepare):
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


def log_runs(study: Study, runs: Sequence[Run], folders: Sequence[Path]) -> list[str]:
    """Log runs that were made elsewhere and are stored in `folders`. Returns a line on each."""
    return [
        Recorder(study, run.config, run.config["name"]).finished(run, folder)
        for run, folder in zip(runs, folders, strict=True)
    ]


def describe(error: Exception) -> str:
    return str(error) if isinstance(error, PcgError) else f"{type(error).__name__}: {error}"
