"""The runs under submissions/, which `dvc repro` does not build and so cannot keep up to date."""

from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from pcgbench.errors import PcgError
from pcgbench.evaluation.runs import Run
from pcgbench.pipeline.study import Study
from pcgbench.pipeline.submitted import data_hash
from pcgbench.pipeline.transfer import split_name
from pcgbench.pipeline.trials import plan_trials

STUDY, SUBMITTED, NETWORKS = "study", "submitted", "networks"
_MARKS = {SUBMITTED: "submitted", NETWORKS: "optional"}
_ORIGINS = {
    SUBMITTED: "*(submitted)* marks predictions made elsewhere. pcgbench cannot check what they trained on.",
    NETWORKS: "*(optional)* marks our reference networks, which `make networks` builds, not `dvc repro`.",
}
_COMPARED = [
    *("repeat", "fold", "corpus", "record", "population"),
    *("group", "subject", "label", "subject_label", "clean"),
]


@dataclass
class Submissions:
    """`left_out` says why each run that is not in `runs` is not."""

    runs: dict[tuple[str, str], Run] = field(default_factory=dict)
    left_out: list[str] = field(default_factory=list)

    def origin(self, name: str) -> str:
        origins = {run.config.get("origin") for (each, _), run in self.runs.items() if each == name}
        return STUDY if not origins else NETWORKS if origins == {NETWORKS} else SUBMITTED

    def marked(self, name: str) -> str:
        return name if self.origin(name) == STUDY else f"{name} ({_MARKS[self.origin(name)]})"

    def notes(self) -> list[str]:
        origins = {self.origin(name) for name, _ in self.runs}
        return [note for origin, note in _ORIGINS.items() if origin in origins] + self.left_out


def read_submissions(study: Study, taken: Collection[str], *, transfer: bool) -> Submissions:
    """Those of the transfer table, or else the rest. `taken` are the names of the study's experiments."""
    found = Submissions()
    for folder in sorted((study.root / "submissions").glob("[!.]*/[!.]*")):
        name, protocol = folder.parent.name, folder.name
        if folder.is_dir() and (split_name(protocol) is not None) == transfer:
            try:
                if name in taken:
                    raise PcgError("an experiment of the study has this name. Rename the folder.")
                run = found.runs[name, protocol] = _matching_run(study, folder)
                if transfer and "data" not in run.config:
                    found.left_out.append(
                        f"**Unchecked:** `submissions/{name}/{protocol}` does not say what it trained on, so "
                        "a change to that corpus would go unnoticed. Submit it again."
                    )
            except PcgError as error:
                # Pages are committed, so they name no place on this computer.
                reason = str(error).replace(f"{study.root.resolve()}/", "")
                found.left_out.append(f"**Left out:** `submissions/{name}/{protocol}`: {reason}")
    return found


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
    if run.protocol != protocol or _lines(run.everything) != _lines(expected):
        raise PcgError("its records or folds are no longer the study's. Make or submit it again.")
    if "data" in run.config and run.config["data"] != data_hash(study, records, folds):
        raise PcgError("the recordings or labels that it was given have changed since. Submit it again.")
    return run


def _lines(table: pd.DataFrame) -> list[tuple[object, ...]]:
    return sorted(table[_COMPARED].astype(str).itertuples(index=False, name=None))
