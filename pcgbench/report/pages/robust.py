"""pcgbench's own methods, and what each ingredient of `robust` gives."""

from pathlib import Path

from pcgbench.evaluation.metrics import interval
from pcgbench.report import markdown
from pcgbench.report.results import Results

_PREFIX = "robust_without_"


def write(results: Results, folder: Path) -> str:
    blocks = []
    if whole := results.runs.get(("robust", "lopo")):
        baseline, rows = results.bootstrap.scores(whole.predictions), []
        for name in results.experiments:
            if (name == "robust" or name.startswith(_PREFIX)) and (summary := results.summary(name, "lopo")):
                low, high = interval(
                    results.bootstrap.scores(results.runs[name, "lopo"].predictions) - baseline
                )
                change = summary["score"] - results.summary("robust", "lopo")["score"]
                rows.append(
                    [
                        "nothing" if name == "robust" else name.removeprefix(_PREFIX).replace("_", " "),
                        markdown.number(summary["score"]),
                        "" if name == "robust" else markdown.with_interval(change, low, high, signed=True),
                        markdown.number(summary["auc"]),
                        *(
                            markdown.number(v, 0)
                            for key, v in summary.items()
                            if key.startswith("score_population_")
                        ),
                    ]
                )
        populations = sorted(whole.predictions["population"].unique())
        blocks = [
            "## Ablation",
            "`robust` under `lopo` with one ingredient left out, with the paired 95% interval of the "
            "change and the score on each population. Two ingredients are not there for this score: the "
            "gate turns away what is no heart, and the rate allowance is for children.",
            markdown.table(["Without", "L", "Change in L", "Mean AUC", *populations], rows),
        ]
    return results.document(
        "Robust and boosted",
        "`robust` is built for unseen populations and `boosted` for known ones. The ideas in `robust` "
        "were chosen by their LOPO score on the 2016 corpus, which flatters that score; "
        "docs/model-card.md counts them.",
        *blocks,
        "## All runs",
        results.all_scores(),
    )
