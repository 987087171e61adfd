"""The MLflow store: mlflow.db in the workspace, unless MLFLOW_TRACKING_URI names another."""

import json
import math
import os
import re
import sqlite3
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock
from mlflow import MlflowClient
from mlflow.entities import Dataset, DatasetInput, Metric, Param, Run
from mlflow.exceptions import MlflowException
from sqlalchemy.exc import SQLAlchemyError

from pcgbench.errors import PcgError
from pcgbench.storage.hashes import digest
from pcgbench.tracking.database import Database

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
        database = _database(root)
        self.uri = _uri(database, must_exist=not create)
        self._experiment, self._create, self._lock = experiment, create, f"{database.path}.lock"
        is_local = self.uri == database.uri
        self._artifacts = database.artifacts.as_uri() if is_local else None
        with errors(self.uri), FileLock(self._lock):
            if is_local and not database.path.exists():
                database.create()
            self.client = _client(self.uri, database)
            self.id = self._find_or_create()

    def find(self, **tags: str) -> list[Run]:
        """The runs with all these tags, newest first."""
        runs: list[Run] = []
        token = None
        with errors(self.uri):
            while True:
                page = self.client.search_runs([self.id], _query(tags), max_results=1000, page_token=token)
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
        corpora: Sequence[tuple[str, str, str]] = (),
        files: Path | None = None,
        status: str = "FINISHED",
    ) -> None:
        """Record a run. It takes its `status` last, so an interrupted one never counts as finished.

        `corpora` are its datasets: each one's name, fingerprint and folder.
        """
        now, tags = round(1000 * time.time()), {**tags, "format": str(FORMAT_VERSION)}
        finite = {key: value for key, value in (metrics or {}).items() if math.isfinite(value)}
        with errors(self.uri):
            with FileLock(self._lock):  # The experiment may have been deleted during the evaluation.
                self.id = self._find_or_create()
            run_id = self.client.create_run(self.id, round(1000 * started), tags, name).info.run_id
            self.client.log_batch(
                run_id,
                [Metric(_key(key), value, now, 0) for key, value in finite.items()],
                [Param(_key(key), str(value)) for key, value in params.items()],
            )
            if datasets := [Dataset(n, key[:8], "local", json.dumps({"uri": at})) for n, key, at in corpora]:
                self.client.log_inputs(run_id, list(map(DatasetInput, datasets)))
            if files:
                self.client.log_artifacts(run_id, str(files))
            self.client.set_terminated(run_id, status)

    def link(self, name: str, settings: Sequence[str], **tags: str) -> str:
        """Save a view of the runs with these tags, best first, as the UI does. Returns its address."""
        columns = ["attributes.`Run Name`", "metrics.`score`", *(f"params.`{each}`" for each in settings)]
        columns += [f"metrics.`{each}`" for each in ("sensitivity", "specificity", "auc")]
        columns += [f"attributes.`{each}`" for each in ("Dataset", "Source", "Models")]
        view = {"searchFilter": _query(tags), "orderByKey": "metrics.`score`", "orderByAsc": False}
        view |= {"selectedColumns": columns, "columnOrder": columns, "runsHiddenMode": "SHOW_ALL"}
        view["columnWidths"] = dict.fromkeys(columns[:-3], 130) | {columns[0]: 400}
        with errors(self.uri):
            self.client.set_experiment_tag(self.id, f"mlflow.sharedViewState.{name}", json.dumps(view))
        server = _place(self.uri).rstrip("/") if self.uri.startswith("http") else "http://127.0.0.1:5000"
        return f"{server}/#/experiments/{self.id}/runs?workflowType=machine_learning&viewStateShareKey={name}"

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
        return self.client.create_experiment(name, self._artifacts, _KIND)


def open_client(root: Path = Path()) -> MlflowClient:
    """For the runs of every experiment in a store that exists."""
    database = _database(root)
    with errors(uri := _uri(database, must_exist=True)):
        return _client(uri, database)


def logged_settings(run_id: str, root: Path = Path()) -> dict[str, Any]:
    """The method's settings, from the run.json logged with a run."""
    client = open_client(root)
    with errors(client.tracking_uri), tempfile.TemporaryDirectory() as folder:
        return json.loads(Path(client.download_artifacts(run_id, "run.json", folder)).read_text())["config"]


def _query(tags: Mapping[str, str]) -> str:
    return " and ".join(f"tags.{name} = '{value}'" for name, value in tags.items())


def _client(uri: str, database: Database) -> MlflowClient:
    client = MlflowClient(uri)
    if uri == database.uri:
        database.follow_workspace()
    return client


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
def errors(uri: str) -> Iterator[None]:
    try:
        yield
    except (MlflowException, SQLAlchemyError, sqlite3.Error, OSError) as error:
        cause = _place(str(error).partition("\n")[0])[:300]
        remedies = [remedy for pattern, remedy in _REMEDIES.items() if re.search(pattern, cause)]
        if os.environ.get("MLFLOW_TRACKING_URI"):
            remedies.append("Check MLFLOW_TRACKING_URI, or unset it to use the workspace's mlflow.db.")
        remedy = remedies[0].format(place=_place(uri)) if remedies else ""
        raise PcgError(
            f"The MLflow store {_place(uri)} failed: {cause.rstrip('.')}. {remedy}".strip()
        ) from error


def _key(name: str) -> str:
    """MLflow allows 250 characters of few kinds in a key, and a population may be called anything."""
    key = re.sub(r"[^\w. -]", lambda match: f"_{ord(match[0]):x}_", name)
    return key if len(key) <= 250 else f"{key[:230]}_{digest(name)}"
