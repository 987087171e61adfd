"""Logging a model file to the run of its method."""

import re
import tempfile
import warnings
from collections.abc import Sequence
from importlib import metadata
from pathlib import Path

from mlflow import pyfunc
from mlflow.entities import LoggedModelOutput
from mlflow.models import ModelSignature
from mlflow.types import ColSpec, Schema

from pcgbench.errors import PcgError
from pcgbench.tracking.store import errors, open_client


def latest_run(name: str, combinations: Sequence[str]) -> str:
    """The ID of the newest finished run of the first of `combinations` that has one."""
    client = open_client()
    with errors(client.tracking_uri):
        experiments = [each.experiment_id for each in client.search_experiments()]
        for combination in combinations:
            query = f"tags.combination = '{combination}' and attributes.status = 'FINISHED'"
            if runs := client.search_runs(experiments, query, max_results=1):
                return runs[0].info.run_id
    raise PcgError(f"MLflow has no run of {name} as it is set today. Evaluate it, then export again.")


def log_model(run_id: str, file: Path, code: Sequence[str]) -> str:
    """Log `file`, with copies of the folders of `code` that read it. Returns the model's URI."""
    # pcgbench is on no package index, so the model brings its code, and names only what that needs.
    needs = {
        re.split(r"[^\w.-]", each)[0] for each in metadata.requires("pcgbench") or [] if "extra" not in each
    }
    warnings.filterwarnings(
        "ignore", ".*An input example was not provided"
    )  # It would be a user's recording.
    client = open_client()
    with errors(client.tracking_uri), tempfile.TemporaryDirectory() as folder:
        pyfunc.save_model(
            folder,
            loader_module="pcgbench.prediction.served",
            data_path=str(file),
            code_paths=list(code),
            pip_requirements=[f"{name}=={metadata.version(name)}" for name in sorted(needs)],
            signature=ModelSignature(Schema([ColSpec("binary", "audio")])),
        )
        model = client.create_logged_model(client.get_run(run_id).info.experiment_id, "model", run_id)
        client.log_model_artifacts(model.model_id, folder)
        client.finalize_logged_model(model.model_id, "READY")
        client.log_outputs(run_id, [LoggedModelOutput(model.model_id, step=0)])
    return model.model_uri
