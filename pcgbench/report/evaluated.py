"""The runs of a workspace, and how each method is shown."""

import json
import re
from functools import cached_property
from pathlib import Path

import pandas as pd

from pcgbench.corpora.store import Corpus
from pcgbench.errors import PcgError
from pcgbench.evaluation.runs import Run
from pcgbench.inputs.tables.formulas import unguarded
from pcgbench.pipeline.settings import About
from pcgbench.pipeline.study import Study
from pcgbench.pipeline.submitted import data_hash
from pcgbench.pipeline.transfer import TRANSFER, split_name
from pcgbench.pipeline.trials import plan_trials

STUDY, SUBMITTED, NETWORKS = "study", "submitted", "networks"
# The networks' rows of the leaderboard. It is committed, as `dvc repro` cannot build them.
SUMMARY = "networks/summary.csv"
SUMMARY_COLUMNS = [
    *("experiment", "title", "column", "value", "value_low", "value_high"),
    *("repeats", "corpus", "folds"),
]
# What two studies must agree on to be compared. Nothing here is computed from the audio.
RECORD_COLUMNS = ["record", "population", "group", "subject", "label", "subject_label", "clean"]
_COMPARED = ["repeat", "fold", "corpus", *RECORD_COLUMNS]


class Evaluated:
    """The runs in each experiment's folder: those across corpora with `transfer`, or else the rest.

    With `networks`, theirs too. `left_out` says why a submission is not among `runs`.
    """

    def __init__(self, study: Study, folders: dict[str, Path], *, transfer: bool, networks: bool) -> None:
        self.study, self.transfer = study, transfer
        names = study.corpus_names()[: None if transfer else 1]
        self.corpora = {name: Corpus(study.of(name).corpus().require()) for name in names}
        self.corpus, self.folder = self.corpora[names[0]], study.root / study.params.results
        self.simulated = any(corpus.about["simulated"] for corpus in self.corpora.values())
        if self.simulated and self.folder.resolve().is_relative_to((study.root / "results").resolve()):
            raise PcgError(
                "params.yaml: scores on the simulated corpus do not belong in results/. "
                "Set `results: results-simulated`."
            )
        self.runs: dict[tuple[str, str], Run] = {}
        self.skipped: dict[str, str] = {}
        self.left_out: dict[str, str] = {}
        further = {n: study.data / "networks/runs" / n for n in study.params.networks.experiments if networks}
        self.origins = dict.fromkeys(further, NETWORKS) | dict.fromkeys(folders, STUDY)
        folders = further | folders
        self.settings = {name: json.loads(study.planned_experiment(name).read_text()) for name in folders}
        self.about = {name: self._about(name) for name in folders}
        for name, folder in folders.items():
            if not (folder / "skipped.json").is_file():
                raise PcgError(f"{folder} has not been built. Run: dvc repro --all-pipelines")
            skipped = json.loads((folder / "skipped.json").read_text())
            self.skipped |= {protocol: why for protocol, why in skipped.items() if self._belongs(protocol)}
            self.runs |= {(name, each.name): Run.load(each) for each in self._runs_in(folder)}

    def _belongs(self, protocol: str) -> bool:
        return (protocol == TRANSFER or split_name(protocol) is not None) == self.transfer

    def _runs_in(self, folder: Path) -> list[Path]:
        return [each for each in sorted(folder.glob("[!.]*")) if each.is_dir() and self._belongs(each.name)]

    def _about(self, name: str) -> About:
        """An experiment that only inherits `about` is not the one that it describes."""
        own = self.study.root / "conf/experiment" / f"{name}.yaml"
        inherited = own.is_file() and not re.search(rb"^['\"]?about\b", own.read_bytes(), re.MULTILINE)
        return About() if inherited else About(**self.settings[name].get("about") or {})

    def add_submissions(self) -> None:
        """`dvc repro` does not build them, so each is checked against today's records and folds."""
        taken = {*self.origins, *self.networks["experiment"]}
        for each in (
            run for f in sorted(self.study.root.glob("submissions/[!.]*")) for run in self._runs_in(f)
        ):
            name = each.parent.name
            try:
                if name in taken:
                    raise PcgError("an experiment of the study has this name. Rename or delete the folder.")
                run = self.runs[name, each.name] = _matching_run(self.study, each)
                # Releases 0.1 and 0.2 filed the networks here.
                self.origins[name] = NETWORKS if run.config.get("origin") == NETWORKS else SUBMITTED
                self.about[name] = About()
            except PcgError as error:
                # Pages are committed, so they name no place on this computer.
                reason = str(error).replace(f"{self.study.root.resolve()}/", "")
                self.left_out[f"submissions/{name}/{each.name}"] = reason

    @cached_property
    def networks(self) -> pd.DataFrame:
        """The lines of networks/summary.csv for this corpus and the networks that params.yaml lists."""
        path = self.study.root / SUMMARY
        names = dict.fromkeys(("experiment", "title", "corpus", "folds"), unguarded)
        try:
            lines = pd.read_csv(path, converters=names)[SUMMARY_COLUMNS]
        except (OSError, ValueError, KeyError) as error:
            raise PcgError(
                f"{path} cannot be read ({error}). Restore it, or run: dvc repro networks/dvc.yaml"
            ) from error
        listed = lines["experiment"].isin(list(self.study.params.networks.experiments))
        return lines[listed & (lines["corpus"] == self.corpus.about["name"])]

    @property
    def has_networks_page(self) -> bool:
        return len(self.networks) > 0 and (self.folder / "networks/README.md").is_file()

    def title(self, name: str) -> str:
        title = self.about[name].title or name
        if [about.title for about in self.about.values()].count(title) > 1:
            title = f"{title}: {name}"
        return f"{title} (submitted)" if self.origins[name] == SUBMITTED else title


def _matching_run(study: Study, folder: Path) -> Run:
    run, protocol = Run.load(folder), folder.name
    trials, skipped = plan_trials(study, [protocol])
    if protocol in skipped:
        raise PcgError(f"its protocol is skipped, as {skipped[protocol]}.")
    if not set(run.predictions) >= {*_COMPARED, "answer", "decision"} or run.predictions.empty:
        raise PcgError("it holds no whole table of predictions. Make or submit it again.")
    records, last = trials[0].records, run.predictions["repeat"].max()
    folds = [fold for fold in trials[0].folds[protocol] if fold.repeat <= last]
    expected = pd.concat([records.iloc[f.test].assign(repeat=f.repeat, fold=f.name) for f in folds])
    if (run.protocol, len(run.folds)) != (protocol, len(folds)) or _lines(run.everything) != _lines(expected):
        raise PcgError("its records or folds are no longer the study's. Make or submit it again.")
    if "data" in run.config and run.config["data"] != data_hash(study, records, folds):
        raise PcgError("recordings or labels that it was given have changed since. Make or submit it again.")
    return run


def _lines(table: pd.DataFrame) -> list[tuple[object, ...]]:
    return sorted(table[_COMPARED].astype(str).itertuples(index=False, name=None))
