"""Train a run's method on the whole corpus and write it as a model file."""

import re
from pathlib import Path
from typing import Any

from pcgbench.errors import PcgError
from pcgbench.evaluation.runs import Run
from pcgbench.pipeline.config import compose_each, method_settings
from pcgbench.pipeline.job import Job
from pcgbench.pipeline.study import Study
from pcgbench.prediction.export import train_model
from pcgbench.prediction.model_file import save_model
from stages import run


def settings_of(name: str) -> dict[str, Any]:
    if Path(f"conf/experiment/{name}.yaml").is_file():
        return method_settings(compose_each([[f"experiment={name}"]])[0])
    if (Path(name) / "run.json").is_file():
        return Run.load(Path(name)).config
    if re.fullmatch(r"[0-9a-f]{32}", name):
        from pcgbench.tracking.store import logged_settings

        return logged_settings(name)
    raise PcgError(
        f"{name} is no experiment in conf/experiment, no folder with a run.json and no MLflow run ID."
    )


def main(name: str, out: str) -> None:
    settings = settings_of(name)
    if settings.get("origin") == "submitted":
        raise PcgError(f"{name} holds predictions that were made elsewhere, so there is no method to train.")
    job = Job(Study.here(), settings)
    save_model(train_model(job), Path(out))
    print(f"Wrote {out}{' (trained on simulated recordings)' * job.corpus.about['simulated']}")


if __name__ == "__main__":
    run(main)
