"""What `pcgbench export` runs: train a run's method on the whole corpus, and write or log its model file."""

import re
import tempfile
from pathlib import Path
from typing import Any

from pcgbench.errors import PcgError
from pcgbench.evaluation.runs import Run
from pcgbench.evaluation.settings import MethodSettings
from pcgbench.pipeline.config import Experiment, choosing
from pcgbench.pipeline.job import Job
from pcgbench.pipeline.record import combination
from pcgbench.pipeline.study import Study
from pcgbench.prediction.export import train_model
from pcgbench.prediction.model_file import save_model


def settings_of(study: Study, name: str) -> tuple[dict[str, Any], list[str] | None]:
    """The method's settings and, unless `name` is the ID of a run, the protocols of its runs."""
    if Path(f"conf/experiment/{name}.yaml").is_file():
        experiment = Experiment.composed(study, choosing(name))
        return experiment.method.written, [*experiment.launch.protocols, *study.params.splits.protocols]
    if (Path(name) / "run.json").is_file():
        run = Run.load(Path(name))
        return run.config, [run.protocol]
    if re.fullmatch(r"[0-9a-f]{32}", name):
        from pcgbench.tracking.store import logged_settings

        return logged_settings(name), None
    raise PcgError(
        f"{name} is no experiment in conf/experiment, no folder with a run.json and no MLflow run ID."
    )


def main(study: Study, name: str, out: str, mlflow: str = "") -> None:
    (settings, protocols), run_id = settings_of(study, name), name
    if settings.get("origin") == "submitted":
        raise PcgError(f"{name} holds predictions that were made elsewhere, so there is no method to train.")
    if mlflow:
        from pcgbench.tracking.models import latest_run, log_model

        if protocols:
            run_id = latest_run(name, [combination(settings, protocol) for protocol in protocols])
    model = train_model(Job(study, MethodSettings.of(settings)))
    mark = " (trained on simulated recordings)" * model.about["simulated"]
    with tempfile.TemporaryDirectory() as folder:
        save_model(model, file := Path(out) if out else Path(folder, "model.zip"))
        if out:
            print(f"Wrote {out}{mark}")
        if mlflow:
            tops = {"pcgbench", *(block["module"].partition(".")[0] for block in model.blocks.values())}
            uri = log_model(run_id, file, sorted(tops & {"pcgbench", "plugins"}))
            print(f"Logged {uri} to the run {run_id}{mark}")
            print(f"Serve it with: mlflow models serve --model-uri {uri} --env-manager local --port 5001")
