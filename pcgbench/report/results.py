"""The runs on the main corpus, as the report's pages read them."""

from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from markupsafe import Markup

from pcgbench.evaluation.metrics import GroupBootstrap, interval, summarise
from pcgbench.pipeline.study import Study
from pcgbench.report.estimates import Estimate, estimate
from pcgbench.report.evaluated import Evaluated
from pcgbench.report.rendering import text

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Results(Evaluated):
    """The experiments on one page of the report, or else all of them. `experiments` have a run."""

    def __init__(self, study: Study, page: str | None = None, *, networks: bool = False) -> None:
        listed = [name for name, place in study.params.experiments.items() if page in (None, place.page)]
        super().__init__(
            study, {n: study.evaluation_dir(n) for n in listed}, transfer=False, networks=networks
        )
        self.experiments = list(dict.fromkeys(name for name, _ in self.runs))
        self._summaries: dict[tuple[str, str], dict[str, float]] = {}
        self._estimates: dict[tuple[str, str, str, int], Estimate] = {}

    @cached_property
    def bootstrap(self) -> GroupBootstrap:
        return GroupBootstrap(self.corpus.records)

    @property
    def protocols(self) -> dict[str, Any]:
        """The entries of `splits.protocols` that ran."""
        ran = {protocol for _, protocol in self.runs}
        return {name: entry for name, entry in self.study.params.splits.protocols.items() if name in ran}

    @property
    def is_2016(self) -> bool:
        """Published figures belong beside ours only on the corpus that they were measured on."""
        return self.corpus.about["name"] == "physionet2016"

    def reading(self, name: str, protocol: str) -> str | None:
        """Printed, inferred, replica or ours. A protocol that copies a flaw makes any method a replica."""
        flawed = self.study.params.splits.protocols.get(protocol, {}).get("replica")
        return "replica" if flawed else self.about[name].reading

    def seeds(self, name: str, protocol: str) -> int:
        """0 if there is no such run."""
        run = self.runs.get((name, protocol))
        return len({fold.get("seed") for fold in run.folds}) if run else 0

    def repeats(self, name: str, protocol: str) -> int:
        """Of the protocol's folds. Each further seed is stored as that many more."""
        run = self.runs.get((name, protocol))
        return len({fold["repeat"] for fold in run.folds}) // self.seeds(name, protocol) if run else 0

    def estimate(self, name: str, protocol: str, measure: str = "score", repeats: int = 0) -> Estimate:
        """On the first `repeats` repeats of each seed, by default all."""
        ran = self.repeats(name, protocol)
        if (key := (name, protocol, measure, repeats or ran)) not in self._estimates:
            table = self.runs[name, protocol].predictions
            self._estimates[key] = estimate(self.bootstrap, table[table["repeat"] % ran < key[3]], measure)
        return self._estimates[key]

    def summary(self, name: str, protocol: str) -> dict[str, float]:
        """The run's metrics, 95% interval and published score; empty if there is no such run."""
        if (key := (name, protocol)) in self.runs and key not in self._summaries:
            low, high = interval(self.estimate(*key).resampled)
            published = (self.settings.get(name, {}).get("published") or {}).get(protocol)
            self._summaries[key] = summarise(self.runs[key].predictions, protocol) | {
                "ci_low": low,
                "ci_high": high,
                "published": published if published and self.is_2016 else np.nan,
                "repeats": self.repeats(*key),
                "seeds": self.seeds(*key),
            }
        return self._summaries.get(key, {})

    def figure(self, figure: "Figure", path: Path, caption: str) -> Markup:
        """Save `figure`, and return the Markdown that shows it."""
        from pcgbench import style  # Late, as a page without figures needs no Matplotlib.

        style.save(figure, path, simulated=self.simulated)
        return Markup(f"![{text(caption)}]({path.name})")
