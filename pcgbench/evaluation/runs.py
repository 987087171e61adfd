"""One method under one protocol, as it is kept under data/."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from pcgbench.errors import PcgError
from pcgbench.evaluation.splits import Fold
from pcgbench.types import is_scored

FORMAT_VERSION = 1

# The columns for a fold's test rows, and what the fold chose.
FoldResult = tuple[dict[str, Any], dict[str, Any]]


@dataclass(frozen=True)
class Run:
    """`predictions` has a line per test recording and fold; `folds` says what each fold chose.

    `unscored` has the same for recordings that are unlabelled or no heart, if there are any.
    """

    protocol: str
    config: dict[str, Any]
    predictions: pd.DataFrame
    folds: list[dict[str, Any]]
    unscored: pd.DataFrame = field(default_factory=pd.DataFrame)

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
            tables.append(records.iloc[fold.test].assign(**place, **columns))
            details.append(place | {"notes": []} | chosen)
        table = pd.concat(tables, ignore_index=True)
        scored, rest = (
            table[is_scored(table["label"]) == side].reset_index(drop=True) for side in (True, False)
        )
        return cls(protocol, config, scored, details, rest)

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
            return cls(about["protocol"], about["config"], predictions, about["folds"], unscored)
        except (OSError, ValueError, KeyError) as error:
            raise PcgError(f"{folder} holds no whole run ({error}). Evaluate it again.") from error
