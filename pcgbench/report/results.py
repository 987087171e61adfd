"""The evaluated experiments of a workspace, as the report reads them."""

import json
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd
from markupsafe import Markup
from matplotlib.figure import Figure

from pcgbench import style
from pcgbench.corpora.store import Corpus
from pcgbench.errors import PcgError
from pcgbench.evaluation.metrics import GroupBootstrap, interval, summarise, summarise_subjects
from pcgbench.evaluation.runs import Run
from pcgbench.evaluation.subjects import by_subject
from pcgbench.pipeline.study import Study
from pcgbench.pipeline.transfer import TRANSFER
from pcgbench.report import markdown, terms
from pcgbench.report.rendering import text
from pcgbench.report.submissions import Submissions, read_submissions

SIMULATED = "> **Simulated recordings.** These scores say nothing about real hearts."


def results_folder(study: Study, corpus: Corpus, *further: Corpus) -> Path:
    folder = study.root / study.params.results
    simulated = any(each.about["simulated"] for each in (corpus, *further))
    if simulated and folder.resolve().is_relative_to((study.root / "results").resolve()):
        raise PcgError(
            "params.yaml: scores on the simulated corpus do not belong in results/. "
            "Set `results: results-simulated`."
        )
    return folder


class Results:
    """The experiments on one page of the report, or else all of them and the submissions.

    `experiments` are those of the study that have a run.
    """

    def __init__(self, study: Study, page: str | None = None) -> None:
        self.study, self.corpus = study, Corpus(study.corpus().require())
        self.simulated: bool = self.corpus.about["simulated"]
        self.folder = results_folder(study, self.corpus)
        self.experiments = [
            name for name, entry in study.params.experiments.items() if page in (None, entry.page)
        ]
        self.runs: dict[tuple[str, str], Run] = {}
        self.skipped: dict[str, str] = {}
        self.settings = {
            name: json.loads(study.planned_experiment(name).read_text()) for name in self.experiments
        }
        self._summaries: dict[tuple[str, str], dict[str, float]] = {}
        for name in self.experiments:
            folder = study.evaluation_dir(name)
            skipped = json.loads((folder / "skipped.json").read_text())
            self.skipped |= skipped
            # The transfer table has a page of its own.
            protocols = [p for p in self.settings[name]["protocols"] if p not in (*skipped, TRANSFER)]
            self.runs |= {(name, protocol): Run.load(folder / protocol) for protocol in protocols}
        self.experiments = list(dict.fromkeys(name for name, _ in self.runs))
        self.submissions = Submissions() if page else read_submissions(study, self.settings, transfer=False)
        self.runs |= self.submissions.runs

    @cached_property
    def bootstrap(self) -> GroupBootstrap:
        return GroupBootstrap(self.corpus.records)

    @cached_property
    def patients(self) -> dict[tuple[str, str], tuple[pd.DataFrame, dict[str, float]]]:
        """The patients and their metrics, for each run that keeps a patient's recordings together."""
        tables = {
            (name, protocol): by_subject(run.everything)
            for (name, protocol), run in self.runs.items()
            if protocol in ("grouped", "lopo")
        }
        return {key: (table, summarise_subjects(table)) for key, table in tables.items()}

    @property
    def protocols(self) -> dict[str, Any]:
        """The entries of `splits.protocols` that ran."""
        entries = self.study.params.splits.protocols
        return {protocol: entries[protocol] for _, protocol in self.runs if protocol in entries}

    @property
    def is_2016(self) -> bool:
        """Published figures belong beside ours only on the corpus that they were measured on."""
        return self.corpus.about["name"] == "physionet2016"

    def summary(self, experiment: str, protocol: str) -> dict[str, float]:
        """The run's metrics, 95% interval and published score; empty if there is no such run."""
        key = experiment, protocol
        if key in self.runs and key not in self._summaries:
            predictions = self.runs[key].predictions
            low, high = interval(self.bootstrap.scores(predictions))
            quoted = self.is_2016 and experiment in self.settings
            published = self.settings[experiment]["published"].get(protocol) if quoted else None
            extra = {"ci_low": low, "ci_high": high, "published": published or float("nan")}
            seeds = predictions["seed"].nunique() if "seed" in predictions else 1
            counts = {"repeats": predictions["repeat"].nunique() // seeds, "seeds": seeds}
            self._summaries[key] = summarise(predictions, protocol) | extra | counts
        return self._summaries.get(key, {})

    def beside(self, ours: float | None, published: float | None, digits: int = 2) -> str:
        """Our figure, with the paper's in brackets."""
        theirs = markdown.number(published, digits) if self.is_2016 else "-"
        return markdown.number(ours, digits) + ("" if theirs == "-" else f" ({theirs})")

    def all_scores(self) -> str:
        """Every run as a table, what its protocols are, and those that could not apply."""
        header = ["Experiment", "Protocol", "Repeats", "Score [95%]", "Published"]
        rows: list[list[Any]] = []
        for (experiment, protocol), run in self.runs.items():
            summary = self.summary(experiment, protocol)
            score = markdown.with_interval(summary["score"], summary["ci_low"], summary["ci_high"])
            rest = [markdown.number(summary[key]) for key in ("sensitivity", "specificity", "auc", "unsure")]
            repeats = run.predictions["repeat"].nunique()
            rows.append(
                [experiment, protocol, repeats, score, markdown.number(summary["published"], 2), *rest]
            )
        table = markdown.filled_table([*header, "Se", "Sp", "AUC", "Unsure (%)"], rows)
        notes = [self.define(*(protocol for _, protocol in self.runs)), self.skipped_protocols()]
        table = table or "No experiment of this page has a protocol that applies to this corpus."
        return markdown.document(table, "\n".join(filter(None, notes))).strip()

    def define(self, *protocols: str) -> str:
        """A list of what those of `protocols` that ran do; with `lopo`, of what L and wL are."""
        options, ran = self.study.params.splits.protocols, {protocol for _, protocol in self.runs}
        return markdown.bullets(
            terms.UNSEEN if name == "lopo" else f"`{name}` {terms.protocol_meaning(options[name])}."
            for name in dict.fromkeys(protocols)
            if name in ran and name in options
        )

    def skipped_protocols(self) -> str:
        return markdown.bullets(
            f"`{protocol}` is skipped: {reason}." for protocol, reason in self.skipped.items()
        )

    def figure(self, figure: Figure, path: Path, caption: str) -> Markup:
        """Save `figure`, and return the Markdown that shows it."""
        style.save(figure, path, simulated=self.simulated)
        return Markup(f"![{text(caption)}]({path.name})")

    def document(self, title: str, *blocks: str) -> str:
        about = self.corpus.about
        corpus = f"*Corpus: {about['name']}. The label abnormal means {about['meaning']}.*"
        return markdown.document(f"# {title}", SIMULATED if self.simulated else "", corpus, *blocks)
