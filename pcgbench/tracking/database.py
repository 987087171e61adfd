"""A workspace's mlflow.db as a file: what MLflow's client cannot do to it."""

import os
import sqlite3
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from mlflow.store.tracking.sqlalchemy_store import SqlAlchemyStore

_PLACES = {"experiments": "artifact_location", "runs": "artifact_uri", "logged_models": "artifact_location"}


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
        with closing(sqlite3.connect(self.path, timeout=60)) as sql, sql:
            places = {place or "" for (place,) in sql.execute("SELECT artifact_location FROM experiments")}
            for old in places - {here}:
                if old.startswith("file:") and old.endswith(f"/{self.artifacts.name}"):
                    for table, column in _PLACES.items():
                        sql.execute(
                            f"UPDATE {table} SET {column} = :here || substr({column}, length(:old) + 1) "
                            f"WHERE instr({column} || '/', :old || '/') = 1",
                            {"here": here, "old": old},
                        )
