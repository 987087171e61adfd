"""pcgbench's own methods, and what each ingredient of `robust` gives."""

from pathlib import Path

from pcgbench.evaluation.metrics import by_population
from pcgbench.report import markdown, terms
from pcgbench.report.estimates import Estimate, estimate
from pcgbench.report.results import Results

_PREFIX = "robust_without_"
_PURPOSES = {
    "robust": "`robust` is built for populations that training never saw.",
    "murmur": "`murmur` is built to hear murmurs on any stethoscope, and an abnormal heart may have none. "
    "Here it trains on this corpus alone, so it is not the model that `pcgbench predict` ships.",
    "boosted": "`boosted` is built for known populations.",
}
_NOT_FOR_THE_SCORE = {
    "gate": "The gate is not there for this score: it turns away what is no heart.",
    "rate_allowance": "The rate allowance is not there for this score: it is for children.",
}


def write(results: Results, folder: Path) -> str:
    notes = [purpose for name, purpose in _PURPOSES.items() if name in results.experiments]
    if results.is_2016 and "robust" in results.experiments:
        notes.append(
            "The ideas in `robust` were chosen by their score on this corpus's unseen populations, which "
            "flatters that score; docs/model-card.md counts them."
        )
    if any(name.endswith("_population_weights") and _PREFIX not in name for name in results.experiments):
        notes.append(
            "Experiments named `*_population_weights` give other features the weights of `robust`, for a "
            "fair comparison on the leaderboard."
        )
    return results.document(
        "Our methods",
        markdown.bullets(notes),
        f"All figures are in percent. {terms.SCORE}",
        *_ablation(results),
        "## All runs",
        results.all_scores(),
    )


def _ablation(results: Results) -> list[str]:
    tables = {
        "nothing" if name == "robust" else name.removeprefix(_PREFIX): run.predictions
        for (name, protocol), run in results.runs.items()
        if protocol == "lopo" and (name == "robust" or name.startswith(_PREFIX))
    }
    if "nothing" not in tables or len(tables) == 1:
        return []
    measured = {
        name: [estimate(results.bootstrap, table, measure) for measure in ("score", "wL", "auc")]
        for name, table in tables.items()
    }
    whole = measured.pop("nothing")
    changes = {name: [a - b for a, b in zip(each, whole, strict=True)] for name, each in measured.items()}
    rows = [["nothing", markdown.number(whole[0].value), "", *(markdown.number(e.value) for e in whole[1:])]]
    rows += [
        [name.replace("_", " "), markdown.number(measured[name][0].value), *(c.as_difference() for c in each)]
        for name, each in changes.items()
    ]
    for row, name in zip(rows, ["nothing", *changes], strict=True):
        row += [markdown.number(score, 0) for score in by_population(tables[name])]
    header = ["Without", "L", "Change in L", "wL, or its change", "Mean AUC, or its change"]
    return [
        "## Ablation",
        f"`robust` with one ingredient left out, and its score on each population. {terms.UNSEEN}",
        markdown.table([*header, *by_population(tables["nothing"]).index], rows),
        markdown.bullets(
            [
                f"Square brackets hold 95% intervals. {terms.DIFFERENCES}",
                *_findings("L", {name: each[0] for name, each in changes.items()}),
                *_findings("wL", {name: each[1] for name, each in changes.items()}),
                *(note for name, note in _NOT_FOR_THE_SCORE.items() if name in changes),
            ]
        ),
    ]


def _findings(measure: str, changes: dict[str, Estimate]) -> list[str]:
    found = {name.replace("_", " "): change.value for name, change in changes.items() if change.is_finding()}
    ways = {"falls": [n for n in found if found[n] < 0], "rises": [n for n in found if found[n] > 0]}
    return [f"{measure} {verb} without: {', '.join(names)}." for verb, names in ways.items() if names]
