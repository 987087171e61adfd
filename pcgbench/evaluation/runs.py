"""One method under one protocol, as it is kept under data/."""

import json
import platform
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import pandas as pd

from pcgbench.errors import PcgError
from pcgbench.evaluation.folds import Fold
from pcgbench.storage.files import atomic_folder
from pcgbench.types import is_scored

FORMAT_VERSION = 1
_LIBRARIES = (
    *("numpy", "scipy", "scikit-learn", "imbalanced-learn", "numba", "pandas"),
    *("PyWavelets", "librosa", "soxr", "torch", "transformers"),
)

# The columns for a fold's test rows, and what the fold chose.
FoldResult = tuple[dict[str, Any], dict[str, Any]]


@cache
def library_versions() -> dict[str, str]:
    """DVC cannot watch these, and they can move a score."""
    found = {"python": platform.python_version()}
    for name in _LIBRARIES:
        with suppress(metadata.PackageNotFoundError):
            found[name] = metadata.version(name)
    return found


@dataclass(frozen=True)
class Run:
    """`predictions` has a line per test recording and fold; `folds` says what each fold chose.

    `unscored` has the same for recordings that are unlabelled or no heart, if there are any. `versions` are
    those of the numerical libraries. A method fitted under several seeds has a column `seed`.
    """

    protocol: str
    config: dict[str, Any]
    predictions: pd.DataFrame
    folds: list[dict[str, Any]]
    unscored: pd.DataFrame = field(default_factory=pd.DataFrame)
    versions: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of(
        cls,
        protocol: str,
        config: dict[str, Any],
        records: pd.DataFrame,
        folds: Sequence[Fold],
        results: Iterable[FoldResult],
    ) -> "Run":
        """From each fold's columns for its test rows of `records`, and what it chose."""
        tables, details = [], []
        for fold, (columns, chosen) in zip(folds, results, strict=True):
            place = {"repeat": fold.repeat, "fold": fold.name}
            place |= {} if fold.seed is None else {"seed": fold.seed}
            tables.append(records.iloc[fold.test].assign(**place, **columns))
            details.append(place | chosen | {"notes": [*fold.notes, *chosen.get("notes", [])]})
        table = pd.concat(tables, ignore_index=True)
        scored, rest = (
            table[is_scored(table["label"]) == side].reset_index(drop=True) for side in (True, False)
        )
        return cls(protocol, config, scored, details, rest, library_versions())

    @property
    def everything(self) -> pd.DataFrame:
        """Scored and unscored recordings together, as a subject's verdict needs them."""
        return (
            pd.concat([self.predictions, self.unscored], ignore_index=True)
            if len(self.unscored)
            else self.predictions
        )

    def save(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self.predictions.to_parquet(folder / "predictions.parquet")
        if len(self.unscored):
            self.unscored.to_parquet(folder / "unscored.parquet")
        (folder / "run.json").write_text(self.about())

    def about(self) -> str:
        """The text of run.json."""
        about = {
            "format": FORMAT_VERSION,
            "protocol": self.protocol,
            "config": self.config,
            "versions": self.versions,
            "folds": self.folds,
        }
        return json.dumps(about, indent=1) + "\n"

    @classmethod
    def load(cls, folder: Path) -> "Run":
        try:
            about = json.loads((folder / "run.json").read_text())
            if about["format"] > FORMAT_VERSION:
                raise PcgError(
                    f"{folder}: this run has format {about['format']}. Upgrade pcgbench to open it."
                )
            predictions = pd.read_parquet(folder / "predictions.parquet")
            rest = folder / "unscored.parquet"
            unscored = pd.read_parquet(rest) if rest.exists() else pd.DataFrame()
            versions = about.get("versions", {})
            return cls(about["protocol"], about["config"], predictions, about["folds"], unscored, versions)
        except (OSError, ValueError, KeyError) as error:
            raise PcgError(f"{folder} holds no whole run ({error}). Evaluate it again.") from error


def save_experiment(runs: list[Run], skipped: dict[str, str], output: Path) -> None:
    """One folder per protocol under `output`, all at once."""
    with atomic_folder(output) as folder:
        for run in runs:
            run.save(folder / run.protocol)
        (folder / "skipped.json").write_text(json.dumps(skipped, indent=1))
