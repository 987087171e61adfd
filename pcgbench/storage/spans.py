"""The segmentations of many recordings as one table."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from pcgbench.states import Segmentation


def to_table(segmentations: Mapping[int, Segmentation]) -> pd.DataFrame:
    """One line per span. Keys are rows of the record table."""
    parts = list(segmentations.values())
    counts = [len(part.states) for part in parts]
    return pd.DataFrame(
        {
            "row": np.repeat(np.array(list(segmentations), dtype=np.int32), counts),
            "start_s": np.concatenate([np.empty(0), *(part.bounds_s[:-1] for part in parts)]),
            "end_s": np.concatenate([np.empty(0), *(part.bounds_s[1:] for part in parts)]),
            "state": np.concatenate([np.empty(0), *(part.states for part in parts)]).astype(np.int8),
            "confidence": np.repeat(np.array([part.confidence for part in parts], dtype=float), counts),
        }
    )


def from_table(table: pd.DataFrame) -> dict[int, Segmentation]:
    """The inverse of `to_table`."""
    row, start, end, state, confidence = (
        table[name].to_numpy() for name in ("row", "start_s", "end_s", "state", "confidence")
    )
    firsts = np.flatnonzero(np.diff(row, prepend=-1))
    return {
        int(row[a]): Segmentation(np.append(start[a:b], end[b - 1]), state[a:b], float(confidence[a]))
        for a, b in zip(firsts, [*firsts[1:], len(row)], strict=False)
    }


def read_spans(folder: Path) -> list[Segmentation]:
    """What the segment stage found, in the order of the record table."""
    return list(from_table(pd.read_parquet(folder / "spans.parquet")).values())
