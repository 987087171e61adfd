"""A workspace's mlflow.db as a SQLite file: what MLflow's client cannot do to it, or does only slowly."""

import os
import shutil
import sqlite3
import uuid
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

# The tables that a run is written to. If MLflow ever changes one, its client does the writing.
_COLUMNS = {
    "runs": "run_uuid name source_type source_name entry_point_name user_id status start_time end_time "
    "source_version lifecycle_stage artifact_uri experiment_id deleted_time",
    "params": "key value run_uuid",
    "tags": "key value run_uuid",
    "metrics": "key value timestamp step is_nan run_uuid",
    "latest_metrics": "key value timestamp step is_nan run_uuid",
}


@dataclass(frozen=True)
class NewRun:
    name: str
    started_ms: int
    ended_ms: int
    status: str
    params: dict[str, str]
    tags: dict[str, str]
    metrics: dict[str, float]
    files: Path | None


@dataclass(frozen=True)
class Database:
    path: Path

    @property
    def uri(self) -> str:
        return f"sqlite:///{self.path}"

    @property
    def artifacts(self) -> Path:
        return self.path.with_name("mlartifacts")

    def create(self) -> None:
        from mlflow.store.tracking.sqlalchemy_store import SqlAlchemyStore

        # Making the tables takes seconds, and a database killed half-way through cannot be opened again.
        partial = self.path.with_name(f"{self.path.name}.{os.getpid()}.partial")
        for leftover in self.path.parent.glob(f"{self.path.name}.*.partial*"):
            leftover.unlink()
        # Windows refuses to rename a file that is open.
        SqlAlchemyStore(Database(partial).uri, str(self.path.with_name("mlruns"))).engine.dispose()
        partial.replace(self.path)

    def follow_workspace(self) -> None:
        """MLflow stores absolute paths. After a rename or a copy, point them at the files beside this one."""
        here = self.artifacts.as_uri()
        with self._transaction() as sql:
            places = {place or "" for (place,) in sql.execute("SELECT artifact_location FROM experiments")}
            for old in places - {here}:
                if old.startswith("file:") and old.endswith(f"/{self.artifacts.name}"):
                    for table, column in (("experiments", "artifact_location"), ("runs", "artifact_uri")):
                        sql.execute(
                            f"UPDATE {table} SET {column} = :here || substr({column}, length(:old) + 1) "
                            f"WHERE instr({column} || '/', :old || '/') = 1",
                            {"here": here, "old": old},
                        )

    def experiment_id(self, name: str) -> str | None:
        """Of the experiment `name`, if it is active and keeps its files in the workspace."""
        with self._transaction() as sql:
            found = sql.execute(
                "SELECT experiment_id FROM experiments "
                "WHERE name = ? AND lifecycle_stage = 'active' AND artifact_location = ?",
                (name, self.artifacts.as_uri()),
            ).fetchone()
        return str(found[0]) if found else None

    def has_known_tables(self) -> bool:
        with self._transaction() as sql:
            return all(
                {column[1] for column in sql.execute(f"PRAGMA table_info({table})")} == set(columns.split())
                for table, columns in _COLUMNS.items()
            )

    def insert(self, experiment_id: str, run: NewRun) -> None:
        """Write the rows that MLflow's client would, all at once."""
        run_id = uuid.uuid4().hex
        folder = self.artifacts / run_id / "artifacts"
        if run.files:
            shutil.copytree(run.files, folder, copy_function=shutil.copyfile)
            shutil.copymode(folder.parent, folder)  # A temporary folder's mode would shut other users out.
        source, times = ("UNKNOWN", "", "", "unknown"), (run.started_ms, run.ended_ms)
        place = ("active", folder.as_uri(), int(experiment_id), None)
        metrics = [(key, value, run.ended_ms, 0, False, run_id) for key, value in run.metrics.items()]
        rows: dict[str, list[tuple[object, ...]]] = {
            "runs": [(run_id, run.name, *source, run.status, *times, "", *place)],
            "params": [(*pair, run_id) for pair in run.params.items()],
            "tags": [(*pair, run_id) for pair in (run.tags | {"mlflow.runName": run.name}).items()],
            "metrics": [*metrics],
            "latest_metrics": [*metrics],
        }
        with self._transaction() as sql:
            for table, columns in _COLUMNS.items():
                names = columns.split()
                marks = ", ".join("?" * len(names))
                sql.executemany(f"INSERT INTO {table} ({', '.join(names)}) VALUES ({marks})", rows[table])

    @contextmanager
    def _transaction(self) -> Iterator[sqlite3.Connection]:
        # mode=rw, so that a database deleted meanwhile does not come back as an empty file.
        with closing(sqlite3.connect(f"{self.path.as_uri()}?mode=rw", timeout=60, uri=True)) as sql, sql:
            yield sql
