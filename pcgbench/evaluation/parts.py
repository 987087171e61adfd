"""Dividing a table by some of its columns. The report does so thousands of times, too often for `groupby`."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from pcgbench.types import Ints


def part_numbers(table: pd.DataFrame, columns: Sequence[str]) -> Ints:
    """For each row, the number of its combination of values in `columns`, counted as they first appear."""
    part = np.zeros(len(table), dtype=np.int64)
    for column in columns:
        codes, values = table[column].factorize()
        part = pd.factorize(part * len(values) + codes)[0]
    return part


def rows_by_part(table: pd.DataFrame, columns: Sequence[str]) -> list[Ints]:
    part = part_numbers(table, columns)
    return [*np.split(np.argsort(part, kind="stable"), np.bincount(part).cumsum())[:-1]]
