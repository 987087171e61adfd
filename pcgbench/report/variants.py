"""A paper's method beside its variants."""

from collections.abc import Mapping

import numpy as np

from pcgbench.evaluation.runs import Run
from pcgbench.evaluation.settings import blocks_in
from pcgbench.features.matrix import read_matrix
from pcgbench.pipeline.loading import select_columns
from pcgbench.report import markdown
from pcgbench.report.estimates import Estimate, estimate
from pcgbench.report.results import Results
from pcgbench.types import Floats

# In points: a gap to a published score that calls for an explanation.
WIDE_GAP = 3


def difference(results: Results, name: str, base: str, protocol: str) -> Estimate | None:
    """The score of the experiment `name` less that of `base`, if both ran."""
    ours, theirs = results.runs.get((name, protocol)), results.runs.get((base, protocol))
    if not (ours and theirs):
        return None
    return estimate(results.bootstrap, ours.predictions) - estimate(results.bootstrap, theirs.predictions)


def changes_table(results: Results, changes: Mapping[str, tuple[str, str]], protocol: str) -> str:
    """`changes` says what each experiment changes, and in which other. Empty if none of them ran."""
    rows = []
    for name, (what, base) in changes.items():
        if summary := results.summary(name, protocol):
            rates = [markdown.number(summary[key]) for key in ("sensitivity", "specificity", "auc", "score")]
            gain = difference(results, name, base, protocol)
            rows.append([name, what, *rates, *([gain.as_difference(), base] if gain else ["-", "-"])])
    header = ["Experiment", "Change", "Se", "Sp", "AUC", "Score", "Difference [95%]", "From"]
    return markdown.filled_table(header, rows)


def section(heading: str, body: str, *notes: str) -> list[str]:
    """Nothing, if there is no `body`."""
    return [f"## {heading}", body, *notes] if body else []


def features_of(results: Results, run: Run) -> tuple[Floats, list[str]]:
    """The cached columns that `run` read, for every recording, and their names."""
    patterns, parts, chosen = run.config["features"]["columns"], [], []
    for block in blocks_in(patterns):
        values, names = read_matrix(results.study.block(block).require())
        columns = select_columns(patterns, block, names)
        parts.append(values[:, columns])
        chosen += [names[column] for column in columns]
    return np.hstack(parts), chosen
