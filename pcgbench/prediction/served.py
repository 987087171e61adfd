"""A model file behind MLflow's `pyfunc` interface. Logged models name this module, so it must stay here."""

import tempfile
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from pcgbench.prediction.api import predict


@dataclass(frozen=True)
class Served:
    model: str

    def predict(self, table: pd.DataFrame) -> pd.DataFrame:
        """`audio` holds a file's bytes, not its path: a client must not choose what the server opens."""
        rows = []
        with tempfile.TemporaryDirectory() as folder:
            for row, content in enumerate(table["audio"]):
                (path := Path(folder, f"row {row}")).write_bytes(content)
                rows.append(vars(predict(path, model=self.model)))
        return pd.DataFrame(rows, table.index, dtype=object)  # Keeps None, as JSON has no NaN.


_load_pyfunc = Served
