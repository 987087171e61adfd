"""The MLflow store: mlflow.db in the workspace, unless MLFLOW_TRACKING_URI names another."""

import json
import math
import os
import re
import tempfile
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock
from mlflow import MlflowClient
from mlflow.entities import Metric, Param, Run
from mlflow.exceptions import MlflowException
from sqlalchemy.exc import SQLAlchemyError

from pcgbench.errors import PcgError

# Of the tags, parameters and metrics that a run carries.
FORMAT_VERSION = 1
# Tells the UI that these are training runs, and not traces of a language model.
_KIND = {"mlflow.experimentKind": "custom_model_development"}


class Store:
    """One MLflow experiment. Safe to open from many processes at once, even for the first time."""

    def __init__(self, experiment: str, root: Path = Path(), *, create: bool = True) -> None:
        self.uri, database = _uri(root, must_exist=not create), _database(root)
        is_local = not os.environ.get("MLFLOW_TRACKING_URI")
        with _errors(self.uri), FileLock(f"{database}.lock"):
            if is_local and not database.exists():
                _create_database(database)
            self.client = MlflowClient(self.uri)
            found = self.client.get_experiment_by_name(experiment)
            if found is None and not create:
                raise PcgError(f"{self.uri} has no experiment {experiment!r}. Run a sweep first.")
            artifacts = database.with_name("mlartifacts").as_uri() if is_local else None
            self.id = (
                found.experiment_id if found else self.client.create_experiment(experiment, artifacts, _KIND)
            )

    def find(self, **tags: str) -> list[Run]:
        """The runs with all these tags, newest first."""
        query = " and ".join(f"tags.{name} = '{value}'" for name, value in tags.items())
        runs: list[Run] = []
        token = None
        with _errors(self.uri):
            while True:
                page = self.client.search_runs([self.id], query, max_results=1000, page_token=token)
                runs += page
                if not (token := page.token):
                    return runs

    def log(
        self,
        name: str,
        *,
        started: float,
        params: Mapping[str, Any],
        tags: Mapping[str, str],
        metrics: Mapping[str, float] | None = None,
        files: Path | None = None,
        status: str = "FINISHED",
    ) -> None:
        """Record a run. It takes its `status` last, so an interrupted one never counts as finished."""
        now, tags = round(1000 * time.time()), {**tags, "format": str(FORMAT_VERSION)}
        with _errors(self.uri):
            run_id = self.client.create_run(self.id, round(1000 * started), tags, name).info.run_id
            self.client.log_batch(
                run_id,
                [
                    Metric(_key(k), value, now, 0)
                    for k, value in (metrics or {}).items()
                    if math.isfinite(value)
                ],
                [Param(_key(key), str(value)) for key, value in params.items()],
            )
            if files:
                self.client.log_artifacts(run_id, str(files))
            self.client.set_terminated(run_id, status)


def logged_settings(run_id: str, root: Path = Path()) -> dict[str, Any]:
    """The method's settings, from the run.json logged with a run."""
    uri = _uri(root, must_exist=True)
    with _errors(uri), tempfile.TemporaryDirectory() as folder:
        return json.loads(Path(MlflowClient(uri).download_artifacts(run_id, "run.json", folder)).read_text())[
            "config"
        ]


def _database(root: Path) -> Path:
    # DVC_ROOT is the real workspace even while `dvc exp run --temp` works in a copy.
    return Path(os.environ.get("DVC_ROOT") or root).resolve() / "mlflow.db"


def _uri(root: Path, *, must_exist: bool) -> str:
    if given := os.environ.get("MLFLOW_TRACKING_URI"):
        return given
    if must_exist and not _database(root).exists():
        raise PcgError(
            f"{_database(root)} does not exist. Change to the workspace in which the runs were made."
        )
    return f"sqlite:///{_database(root)}"


@contextmanager
def _errors(uri: str) -> Iterator[None]:
    try:
        yield
    except (MlflowException, SQLAlchemyError, OSError) as error:
        place = re.sub(r"//[^/]*@", "//", uri)  # Without any password.
        raise PcgError(
            f"The MLflow store {place} failed: {str(error).partition(chr(10))[0][:300]}. "
            "Check free space and MLFLOW_TRACKING_URI, then run again."
        ) from error


def _create_database(database: Path) -> None:
    # Making the tables takes seconds, and a database killed half-way through cannot be opened again.
    partial = database.with_name(f"mlflow.db.{os.getpid()}.partial")
    for leftover in database.parent.glob("mlflow.db.*.partial*"):
        leftover.unlink()
    MlflowClient(f"sqlite:///{partial}").search_experiments()
    partial.replace(database)


def _key(name: str) -> str:
    """MLflow allows few characters in a key, and a population may be called anything."""
    return re.sub(r"[^\w. -]", lambda match: f"_{ord(match[0]):x}_", name)
