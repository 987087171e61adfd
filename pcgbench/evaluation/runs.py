"""One method under one protocol, as it is kept under data/."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from pcgbench.errors import PcgError

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Run:
    """`predictions` has a line per test recording and fold; `folds` says what each fold chose."""

    protocol: str
    config: dict[str, Any]
    predictions: pd.DataFrame
    folds: list[dict[str, Any]]

    def save(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self.predictions.to_parquet(folder / "predictions.parquet")
        about = {
            "format": FORMAT_VERSION,
            "protocol": self.protocol,
            "config": self.config,
            "folds": self.folds,
        }
        (folder / "run.json").write_text(json.dumps(about, indent=1) + "\n")

    @classmethod
    def load(cls, folder: Path) -> "Run":
        try:
            about = json.loads((folder / "run.json").read_text())
            if about["format"] > FORMAT_VERSION:
                raise PcgError(
                    f"{folder}: this run has format {about['format']}. Upgrade pcgbench to open it."
                )
            predictions = pd.read_parquet(folder / "predictions.parquet")
            return cls(about["protocol"], about["config"], predictions, about["folds"])
        except (OSError, ValueError, KeyError) as error:
            raise PcgError(f"{folder} holds no whole run ({error}). Evaluate it again.") from error
