"""`python -m benchmarks.readme_tables` puts figures from results/ below each marker in README.md."""

import re
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

import pandas as pd
import yaml

from pcgbench.report.papers import read_papers

ROOT = Path(__file__).parents[1]
ABSENT = "(not built)"
_TRANSFER = [
    *((name, "circor") for name in ("cnn", "boosted", "murmur")),
    *(("murmur", train) for train in ("physionet2016", "physionet2016+circor")),
]
_CORPORA = {"circor": "CirCor", "physionet2016": "2016", "pascal_a": "PASCAL A", "pascal_b": "PASCAL B"}


def updated(readme: str, results: Path = ROOT / "results") -> str:
    scores = pd.read_csv(results / "scores.csv", index_col=["experiment", "protocol"])
    files = [results / "transfer/scores.csv", *results.glob("networks/transfer.csv")]
    cells = pd.concat(map(pd.read_csv, files)).query("level == 'recording'")
    parts = {
        "papers": _papers(scores),
        "stethoscopes": _stethoscopes(scores),
        "twins": _twins(scores),
        "transfer": _transfer(cells.set_index(["experiment", "train", "test"])),
    }
    marked = r"(<!-- results: (\w+) -->\n)(.+\n)*"
    return re.sub(marked, lambda found: f"{found[1]}{parts[found[2]]}\n", readme)


def _papers(scores: pd.DataFrame) -> str:
    rows = [
        [
            f"[{paper.title}](results/{page}/README.md)",
            f"{paper.published:.1f}{' (hidden set)' * paper.hidden}",
            _cell(scores, (paper.experiment, paper.protocol), "{score:.1f} [{ci_low:.1f}, {ci_high:.1f}]")
            + f", {_about(paper.experiment)['reading']}",
            _cell(scores, (paper.experiment, "lopo")),
            paper.gap,
        ]
        for page, paper in read_papers(ROOT).items()
    ]
    return _table(["Paper", "Published", "Our reading", "Unseen (L)", "The gap"], rows)


def _stethoscopes(scores: pd.DataFrame) -> str:
    known, unseen = (
        {name: _cell(scores, (name, protocol)) for name in ("population_prior", "boosted", "robust")}
        for protocol in ("grouped", "lopo")
    )
    ours, theirs = (
        _cell(scores, (name, "lopo"), "{wL:.1f}")
        for name in ("robust", "alignment_intra_only_population_weights")
    )
    return (
        f"With all six in training, a rule that never listens scores {known['population_prior']}. "
        f"Our boosted trees score {known['boosted']}, with an L of {unseen['boosted']}.\n"
        f"Our within-recording contrasts score {known['robust']}, with an L of {unseen['robust']}. "
        f"Weighted by size that is {ours}, against {theirs} for intra-DTW."
    )


def _twins(scores: pd.DataFrame) -> str:
    paper = read_papers(ROOT)["unsegmented"]
    across, together = (_cell(scores, (paper.replica, f"twins_{how}")) for how in ("across", "together"))
    return (
        "**Copies across folds would explain one published figure.** "
        f"Our replica of the ensemble scores {across} with twins across folds,\n"
        f"and {together} with them together. We do not know how its authors split them."
    )


def _transfer(cells: pd.DataFrame) -> str:
    rows = []
    for name, train in _TRANSFER:
        trained = train.split("+")
        rows.append([_about(name)["title"], " and ".join(_CORPORA[each] for each in trained)])
        for test in _CORPORA:
            cell = _cell(cells, (name, train, test), "{auc:.0f} / {score:.0f}" + " †" * (test in trained))
            rows[-1].append("-" if cell == ABSENT and test in trained else cell)
    return _table(["Method", "Trained on", *_CORPORA.values()], rows)


def _cell(table: pd.DataFrame, key: tuple[str | None, ...], form: str = "{score:.1f}") -> str:
    return form.format(**table.loc[key]) if key in table.index else ABSENT


def _about(experiment: str) -> dict[str, str]:
    return yaml.safe_load((ROOT / f"conf/experiment/{experiment}.yaml").read_text())["about"]


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [f"| {' | '.join(row)} |" for row in (headings, *rows)]
    return "\n".join([lines[0], "|---" * len(headings) + "|", *lines[1:]])


if __name__ == "__main__":
    text = updated((ROOT / "README.md").read_text())
    (ROOT / "README.md").write_text(text)
    if ABSENT in text:
        sys.exit(
            f"README.md says {ABSENT} where results/ lacks a run. Run `make networks`, and then this again."
        )
