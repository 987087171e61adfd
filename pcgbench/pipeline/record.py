"""What an evaluation leaves in MLflow."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pcgbench.evaluation.metrics import run_metrics
from pcgbench.evaluation.runs import Run, library_versions
from pcgbench.evaluation.settings import PARTS
from pcgbench.pipeline.artifacts import Artifact
from pcgbench.pipeline.code import Code
from pcgbench.pipeline.settings import Launch
from pcgbench.pipeline.study import Study
from pcgbench.pipeline.transfer import TRANSFER, split_name
from pcgbench.pipeline.trials import Trial
from pcgbench.storage.hashes import digest
from pcgbench.storage.settings import flatten
from pcgbench.tracking import LAUNCH, launch_tags

if TYPE_CHECKING:
    from pcgbench.tracking.store import Store


@dataclass
class Recorder:
    """Logs the runs of one method. `data` holds the fingerprints of what each protocol reads."""

    study: Study
    config: dict[str, Any]
    title: str
    launch: Launch = field(default_factory=Launch)
    code: list[str] = field(default_factory=list)
    data: dict[str, list[str]] = field(default_factory=dict)
    started: float = field(default_factory=time.time)

    @cached_property
    def store(self) -> "Store":
        from pcgbench.tracking.store import Store

        return Store(self.launch.mlflow_experiment, self.study.root)

    def prepare(self) -> "Store":
        """Load MLflow and Matplotlib, which takes seconds and is best done while the folds are fitted."""
        import pcgbench.tracking.run_figures  # noqa: F401

        return self.store

    def note_data(self, trial: Trial, artifacts: list[Artifact]) -> None:
        for protocol in trial.folds:
            drawn = (
                digest(self.study.params.splits.seed)
                if split_name(protocol)
                else self.study.splits().fingerprint
            )
            self.data[protocol] = [*(artifact.fingerprint for artifact in artifacts), drawn]

    def key(self, protocol: str) -> str:
        """Equal for two runs only if their settings, data, code and libraries are."""
        return digest([self.config, protocol, self.data.get(protocol), self._code, library_versions()])

    def folder(self, protocol: str) -> Path:
        return self.study.data / "runs" / self.key(protocol)

    def resume(self, protocol: str) -> bool:
        """Whether this sweep has done the run already, which then counts as part of this launch too."""
        sweep = self.launch.sweep
        earlier = self.store.find(sweep=sweep, key=self.key(protocol)) if sweep else []
        for run in earlier:
            if run.info.status == "RUNNING":  # An interruption left it.
                self.store.client.set_terminated(run.info.run_id, "KILLED")
        finished = [run for run in earlier if run.info.status == "FINISHED"]
        for name, value in launch_tags(sweep).items() if finished else ():
            self.store.client.set_tag(finished[0].info.run_id, name, value)
        return bool(finished)

    def finished(self, run: Run, folder: Path) -> str:
        """Log `run`, which is kept in `folder`. Returns its scores in a line."""
        from pcgbench.tracking.run_figures import confusion_figure, roc_figure

        metrics, notes = run_metrics(run), sorted({note for fold in run.folds for note in fold["notes"]})
        place = folder.relative_to(self.study.root) if folder.is_relative_to(self.study.root) else folder
        tags = {"folder": place.as_posix()} | ({"notes": "; ".join(notes)} if notes else {})
        names = chain(*split_name(run.protocol) or [self.study.corpus_names()[:1]])
        read = {name: self.study.of(name).corpus() for name in names}
        corpora = [
            (name, c.fingerprint, c.path.relative_to(self.study.root).as_posix()) for name, c in read.items()
        ]
        with tempfile.TemporaryDirectory() as temporary:
            files = Path(temporary)
            roc_figure(run.predictions, by_fold=run.protocol == "lopo").savefig(files / "roc.png")
            confusion_figure(run.predictions).savefig(files / "confusion.png")
            (files / "run.json").write_text(run.about())
            self._log(run.protocol, tags, metrics=metrics, corpora=corpora, files=files)
        figures = "score {score:.2f}, Se {sensitivity:.1f}, Sp {specificity:.1f}, AUC {auc:.1f}".format(
            **metrics
        )
        # The notes of a protocol concern what the score means; those of a fit stay in its record.
        leaks = [f"\n  warning: {note}." for note in notes if "two sides" in note or " repeats " in note]
        return f"{self.title} {run.protocol}: {figures}{self._mark(run.protocol)}{''.join(leaks)}"

    def failed(self, protocol: str, reason: str) -> None:
        self._log(protocol, {"reason": reason[:4000], "mlflow.note.content": reason[:4000]}, status="FAILED")

    @cached_property
    def _code(self) -> dict[str, str]:
        return (_as_loaded if self.launch.sweep else Code)(self.study.root).hashes(self.code)

    def _corpus(self, protocol: str) -> str:
        """The main corpus's name, or "simulated" if any corpus of the protocol is."""
        further = {name for side in split_name(protocol) or () for name in side}
        studies = [replace(self.study, further=name) for name in further & set(self.study.params.corpora)]
        paths = [study.corpus().path / "about.json" for study in (self.study, *studies)]
        abouts = [json.loads(path.read_text()) for path in paths if path.exists()]
        names = ["simulated" for about in abouts if about["simulated"]] + [about["name"] for about in abouts]
        return next(iter(names), "")

    def _is_replica(self, protocol: str) -> bool:
        copies_a_flaw = self.study.params.splits.protocols.get(protocol, {}).get("replica")
        return bool(copies_a_flaw) or self.launch.about.reading == "replica"

    def _mark(self, protocol: str) -> str:
        is_simulated = self._corpus(protocol) == "simulated"
        return " (replica)" * self._is_replica(protocol) + " (simulated)" * is_simulated

    def _log(self, protocol: str, tags: dict[str, str], **contents: Any) -> None:
        params = {"experiment": self.config["name"] or "none", "protocol": protocol}
        params |= {key: self.config[key] for key in ("seed", "origin") if key in self.config}
        params["repeats"] = self.config.get("repeats", {}).get(protocol, "all")
        if sides := split_name(protocol):
            params |= {"protocol": TRANSFER, "train": "+".join(sides[0]), "test": "+".join(sides[1])}
        for part in PARTS:
            for key, value in flatten(self.config.get(part, {"name": "none"}), f"{part}.").items():
                params[key.removesuffix(".name").replace(".estimator.", ".").replace("_target_", "class")] = (
                    value
                )
        # A launcher has a program of its own.
        program = "evaluate.py" if LAUNCH in os.environ else sys.argv[0]
        tags |= {
            "key": self.key(protocol),
            "combination": combination(self.config, protocol),
            "corpus": self._corpus(protocol),
            "data_hash": digest(self.data.get(protocol)),
            "replica": str(self._is_replica(protocol)).lower(),
            "mlflow.source.type": "LOCAL",
            "mlflow.source.name": os.environ.get("DVC_STAGE") or Path(program).name or "python",
            **_git_tags(self.study.root.resolve()),
            **{f"version.{name}": version for name, version in library_versions().items()},
            **launch_tags(self.launch.sweep),
        }
        name = f"{self.title} {protocol}{self._mark(protocol)}"
        self.store.log(name, started=self.started, params=params, tags=tags, **contents)


def combination(config: dict[str, Any], protocol: str) -> str:
    """The same for all runs of a method under a protocol, whatever their data and code."""
    return digest([config, protocol])


def log_runs(study: Study, runs: Sequence[Run], folders: Sequence[Path]) -> list[str]:
    """Log runs that were made elsewhere and are stored in `folders`. Returns a line on each."""
    return [
        Recorder(study, run.config, run.config["name"]).finished(run, folder)
        for run, folder in zip(runs, folders, strict=True)
    ]


@cache
def _as_loaded(root: Path) -> Code:
    """A sweep's process goes on running the modules that it loaded first, whatever is edited meanwhile."""
    return Code(root)


@cache
def _git_tags(root: Path) -> dict[str, str]:
    def git(*arguments: str) -> str:
        return subprocess.run(["git", *arguments], cwd=root, capture_output=True, text=True).stdout.strip()

    commit = git("rev-parse", "--verify", "--quiet", "HEAD") or "none"
    edited = git("status", "--porcelain", "--", "pcgbench", "plugins", "stages", "conf", "params.yaml")
    return {"git_commit": commit, "mlflow.source.git.commit": commit, "git_dirty": str(bool(edited)).lower()}
