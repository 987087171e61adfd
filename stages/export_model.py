"""What `pcgbench export` runs: train a run's method on the whole corpus, and write it as a model file."""

import re
from pathlib import Path
from typing import Any

from pcgbench.errors import PcgError
from pcgbench.evaluation.runs import Run
from pcgbench.evaluation.settings import MethodSettings
from pcgbench.pipeline.config import Experiment, choosing
from pcgbench.pipeline.job import Job
from pcgbench.pipeline.study import Study
from pcgbench.prediction.export import train_model
from pcgbench.prediction.model_file import save_model


def settings_of(study: Study, name: str) -> dict[str, Any]:
    if Path(f"conf/experiment/{name}.yaml").is_file():
        return Experiment.composed(study, choosing(name)).method.written
    if (Path(name) / "run.json").is_file():
        return Run.load(Path(name)).config
    if re.fullmatch(r"[0-9a-f]{32}", name):
        from pcgbench.tracking.store import logged_settings

        return logged_settings(name)
    raise PcgError(
        f"{name} is no experiment in conf/experiment, no folder with a run.json and no MLflow run ID."
    )


def main(study: Study, name: str, out: str) -> None:
    settings = settings_of(study, name)
    if settings.get("origin") == "submitted":
        raise PcgError(f"{name} holds predictions that were made elsewhere, so there is no method to train.")
    job = Job(study, MethodSettings.of(settings))
    save_model(train_model(job), Path(out))
    print(f"Wrote {out}{' (trained on simulated recordings)' * job.corpus.about['simulated']}")
