"""The MLflow store: mlflow.db in the workspace, unless MLFLOW_TRACKING_URI names another.

Importing and opening MLflow takes longer than many an evaluation, so logging to mlflow.db does without it.
"""

import json
import math
import os
import re
import sqlite3
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from filelock import FileLock

from pcgbench.errors import PcgError
from pcgbench.tracking.database import Database, NewRun

if TYPE_CHECKING:
    from mlflow import MlflowClient
    from mlflow.entities import Run

# Of the tags, parameters and metrics that a run carries.
FORMAT_VERSION = 1
# Tells the UI that these are training runs, and not traces of a language model.
_KIND = {"mlflow.experimentKind": "custom_model_development"}
# By what the fault says; the first that matches.
_REMEDIES = {
    "out-of-date database schema": "Another version of MLflow made it. Back it up, then run: "
    "mlflow db upgrade {place}",
    "not a database|malformed|no such table": "It is damaged. Restore it, or move it away to start afresh.",
    "database is locked": "Close the program that holds it, then run again.",
    "disk is full|No space|quota|disk I/O": "Free some space, then run again.",
    "readonly|Read-only|Permission denied|unable to open": "Check that you may write there, then run again.",
    "Run with id": "Check the run's ID in `mlflow ui`.",
}


class Store:
    """One MLflow experiment of the workspace at `root`.

    Safe to open from many processes at once, even for the first time.
    """

    def __init__(self, experiment: str, root: Path = Path(), *, create: bool = True) -> None:
        self._experiment, self._create, self._database = experiment, create, _database(root)
        self.uri = _uri(self._database, must_exist=not create)
        self._is_local = self.uri == self._database.uri
        self._open()

    @cached_property
    def client(self) -> "MlflowClient":
        return _client(self.uri)

    def find(self, **tags: str) -> list["Run"]:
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
        """Record a run. An interrupted one never counts as finished."""
        run = NewRun(
            name,
            round(1000 * started),
            round(1000 * time.time()),
            status,
            {_key(key): str(value) for key, value in params.items()},
            {**tags, "format": str(FORMAT_VERSION)},
            {_key(key): float(value) for key, value in (metrics or {}).items() if math.isfinite(value)},
            files,
        )
        # Again, as the experiment may have been deleted during the evaluation.
        is_ours = self._open()
        with _errors(self.uri):
            if is_ours and self._database.has_known_tables():
                self._database.insert(self.id, run)
            else:
                self._send(run)

    def _send(self, run: NewRun) -> None:
        from mlflow.entities import Metric, Param

        run_id = self.client.create_run(self.id, run.started_ms, run.tags, run.name).info.run_id
        metrics = [Metric(key, value, run.ended_ms, 0) for key, value in run.metrics.items()]
        self.client.log_batch(run_id, metrics, [Param(*pair) for pair in run.params.items()])
        if run.files:
            self.client.log_artifacts(run_id, str(run.files))
        self.client.set_terminated(run_id, run.status, run.ended_ms)

    def _open(self) -> bool:
        """Set `id`. Returns whether both the experiment and its files lie in the workspace."""
        with _errors(self.uri):
            if found := self._local_id():
                self.id = found
                return True
            with FileLock(f"{self._database.path}.lock"):
                if self._is_local and not self._database.path.exists():
                    self._database.create()
                self.id = self._find_or_create()
            return self._local_id() is not None

    def _local_id(self) -> str | None:
        if not (self._is_local and self._database.path.exists() and self._database.path.stat().st_size):
            return None
        self._database.follow_workspace()
        return self._database.experiment_id(self._experiment)

    def _find_or_create(self) -> str:
        name, found = self._experiment, self.client.get_experiment_by_name(self._experiment)
        if found and found.lifecycle_stage == "active":
            return found.experiment_id
        if not self._create:
            state = "has only a deleted" if found else "has no"
            raise PcgError(f"{_place(self.uri)} {state} experiment {name!r}. Run a sweep first.")
        if found:
            # A deleted experiment keeps its name, and only an active one can be renamed.
            aside = f"{name} (deleted {found.experiment_id})"
            self.client.restore_experiment(found.experiment_id)
            self.client.rename_experiment(found.experiment_id, aside)
            self.client.delete_experiment(found.experiment_id)
            print(
                f"warning: the MLflow experiment {name!r} was deleted, so a new one starts. To get the old "
                f"runs back, as {aside!r}: mlflow experiments restore --experiment-id {found.experiment_id}",
                file=sys.stderr,
            )
        artifacts = self._database.artifacts.as_uri() if self._is_local else None
        return self.client.create_experiment(name, artifacts, _KIND)


def logged_settings(run_id: str, root: Path = Path()) -> dict[str, Any]:
    """The method's settings, from the run.json logged with a run."""
    database = _database(root)
    uri = _uri(database, must_exist=True)
    with _errors(uri), tempfile.TemporaryDirectory() as folder:
        if uri == database.uri:
            database.follow_workspace()
        path = _client(uri).download_artifacts(run_id, "run.json", folder)
        return json.loads(Path(path).read_text())["config"]


def _client(uri: str) -> "MlflowClient":
    from mlflow import MlflowClient

    return MlflowClient(uri)


def _database(root: Path) -> Database:
    # DVC_ROOT is the real workspace even while `dvc exp run --temp` works in a copy.
    return Database(Path(os.environ.get("DVC_ROOT") or root).resolve() / "mlflow.db")


def _uri(database: Database, *, must_exist: bool) -> str:
    if given := os.environ.get("MLFLOW_TRACKING_URI"):
        return given
    if must_exist and not database.path.exists():
        raise PcgError(
            f"{database.path} does not exist. Change to the workspace in which the runs were made."
        )
    return database.uri


def _place(uri: str) -> str:
    """Without any password."""
    return re.sub(r"//[^/]*@", "//", uri)


@contextmanager
def _errors(uri: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        from mlflow.exceptions import MlflowException
        from sqlalchemy.exc import SQLAlchemyError

        if not isinstance(error, MlflowException | SQLAlchemyError | sqlite3.Error | OSError):
            raise
        cause = _place(str(error).partition("\n")[0])[:300]
        remedies = [remedy for pattern, remedy in _REMEDIES.items() if re.search(pattern, cause)]
        if os.environ.get("MLFLOW_TRACKING_URI"):
            remedies.append("Check MLFLOW_TRACKING_URI, or unset it to use the workspace's mlflow.db.")
        remedy = remedies[0].format(place=_place(uri)) if remedies else ""
        raise PcgError(
            f"The MLflow store {_place(uri)} failed: {cause.rstrip('.')}. {remedy}".strip()
        ) from error


def _key(name: str) -> str:
    """MLflow allows few characters in a key, and a population may be called anything."""
    return re.sub(r"[^\w. -]", lambda match: f"_{ord(match[0]):x}_", name)
