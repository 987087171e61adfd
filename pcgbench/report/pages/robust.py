"""pcgbench's own methods, and what each change to one gives."""

from collections import defaultdict
from pathlib import Path

from pcgbench.evaluation.metrics import by_population
from pcgbench.report.rendering import render
from pcgbench.report.results import Results


def write(results: Results, folder: Path) -> str:
    scores = {name: by_population(run.predictions) for (name, p), run in results.runs.items() if p == "lopo"}
    variants = defaultdict(list)
    for name in scores:
        if (baseline := results.about[name].baseline) in scores:
            variants[baseline].append(name)
    others = [name for name in scores if "robust" not in (name, results.about[name].baseline)]
    weighted = [
        n for n in others if results.settings[n].get("balance", {}).get("name") == "population_weights"
    ]
    rivals = weighted if "robust" in scores else []
    return render("pages/robust", results=results, variants=variants, rivals=rivals, by_population=scores)
