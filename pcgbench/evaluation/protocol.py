"""Running a method over the folds of a protocol."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import pandas as pd

from pcgbench.evaluation.dataset import Dataset
from pcgbench.evaluation.runs import Run
from pcgbench.evaluation.splits import Fold
from pcgbench.methods.tabular import Method
from pcgbench.parallel import parallel_map


def run_protocols(
    config: dict[str, Any],
    data: Dataset,
    records: pd.DataFrame,
    protocols: Mapping[str, list[Fold]],
    *,
    title: str | None = None,
) -> Iterator[Run]:
    """One run per protocol. The folds of all share one pool of workers, so that no core waits."""
    task = partial(run_fold, Method.from_config(config), data, config["features"].get("templates"))
    results = iter(
        list(parallel_map(task, [fold for folds in protocols.values() for fold in folds], title=title))
    )
    for protocol, folds in protocols.items():
        tables, details = [], []
        for fold in folds:
            columns, chosen = next(results)
            place = {"repeat": fold.repeat, "fold": fold.name}
            tables.append(records.iloc[fold.test].assign(**place, **columns))
            details.append(place | chosen)
        yield Run(protocol, config, pd.concat(tables, ignore_index=True), details)


def run_fold(
    method: Method, data: Dataset, templates: dict[str, Any] | None, fold: Fold
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The predictions for the test rows, and what the fold chose."""
    if templates:
        data = data.with_templates(fold.train, **templates)
    fitted = method.fit(data, fold.train, fold.inner)
    return fitted.predict(data, fold.test), fitted.details()
