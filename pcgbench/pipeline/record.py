"""What an evaluation leaves in MLflow."""

import json
import subprocess
import tempfile
import time
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pcgbench.evaluation.metrics import run_metrics
from pcgbench.evaluation.runs import Run
from pcgbench.pipeline.artifacts import Artifact
from pcgbench.pipeline.code import code_hashes
from pcgbench.pipeline.config import PARTS
from pcgbench.pipeline.needs import code_of
from pcgbench.pipeline.study import Study
from pcgbench.pipeline.transfer import TRANSFER, split_name
from pcgbench.pipeline.trials import Trial
from pcgbench.storage.hashes import digest
from pcgbench.storage.settings import flatten

if TYPE_CHECKING:
    from pcgbench.tracking.store import Store


@dataclass
class Recorder:
    """Logs the runs of one method. `data` holds the fingerprints of what each protocol reads."""

    study: Study
    config: dict[str, Any]
    title: str
    sweep: str | None = None
    experiment: str = "pcgbench"
    data: dict[str, list[str]] = field(default_factory=dict)
    started: float = field(default_factory=time.time)

    @cached_property
    def store(self) -> "Store":
        from pcgbench.tracking.store import Store

        return Store(self.experiment, self.study.root)

    def prepare(self) -> "Store":
        """Load MLflow and Matplotlib, which takes seconds and is best done while the folds are fitted."""
        import_module("pcgbench.tracking.run_figures")
        return self.store

    def note_data(self, trial: Trial, artifacts: list[Artifact]) -> None:
        for protocol in trial.folds:
            drawn = (
                digest(self.study.params["splits"])
                if split_name(protocol)
                else self.study.splits().fingerprint
            )
            self.data[protocol] = [*(artifact.fingerprint for artifact in artifacts), drawn]

    def key(self, protocol: str) -> str:
        """Equal for two runs only if their settings, data and code are."""
        return digest([self.config, protocol, self.data.get(protocol), self._code])

    def folder(self, protocol: str) -> Path:
        return self.study.data / "runs" / self.key(protocol)

    def is_finished(self, protocol: str) -> bool:
        """Whether this sweep has done the run already. Marks what an interruption left as killed."""
        earlier = self.store.find(sweep=self.sweep, key=self.key(protocol)) if self.sweep else []
        for run in earlier:
            if run.info.status == "RUNNING":
                self.store.client.set_terminated(run.info.run_id, "KILLED")
        return any(run.info.status == "FINISHED" for run in earlier)

    def finished(self, run: Run, folder: Path) -> str:
        """Log `run`, which is kept in `folder`. Returns its scores in a line."""
        from pcgbench.tracking.run_figures import confusion_figure, roc_figure

        metrics, notes = run_metrics(run), sorted({note for fold in run.folds for note in fold["notes"]})
        place = folder.relative_to(self.study.root) if folder.is_relative_to(self.study.root) else folder
        tags = {"folder": place.as_posix()} | ({"notes": "; ".join(notes)} if notes else {})
        with tempfile.TemporaryDirectory() as temporary:
            files = Path(temporary)
            roc_figure(run.predictions, by_fold=run.protocol == "lopo").savefig(files / "roc.png")
            confusion_figure(run.predictions).savefig(files / "confusion.png")
            (files / "run.json").write_text(run.about())
            self._log(run.protocol, tags, metrics=metrics, files=files)
        figures = "score {score:.2f}, Se {sensitivity:.1f}, Sp {specificity:.1f}, AUC {auc:.1f}".format(
            **metrics
        )
        return f"{self.title} {run.protocol}: {figures}{self._mark(run.protocol)}"

    def failed(self, protocol: str, reason: str) -> None:
        self._log(protocol, {"reason": reason[:4000], "mlflow.note.content": reason[:4000]}, status="FAILED")

    @cached_property
    def _code(self) -> dict[str, str]:
        return code_hashes(self.study.root, code_of(self.config)) if "features" in self.config else {}

    def _corpus(self, protocol: str) -> str:
        """The main corpus's name, or "simulated" if any corpus of the protocol is."""
        further = {name for side in split_name(protocol) or () for name in side}
        studies = [
            replace(self.study, further=name)
            for name in further & set(self.study.params.get("corpora") or ())
        ]
        paths = [study.corpus().path / "about.json" for study in (self.study, *studies)]
        abouts = [json.loads(path.read_text()) for path in paths if path.exists()]
        return (
            "simulated"
            if any(about["simulated"] for about in abouts)
            else abouts[0]["name"]
            if abouts
            else ""
        )

    def _mark(self, protocol: str) -> str:
        return " (simulated)" if self._corpus(protocol) == "simulated" else ""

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
        tags |= {
            "key": self.key(protocol),
            "combination": digest([self.config, protocol]),
            "corpus": self._corpus(protocol),
            "data_hash": digest(self.data.get(protocol)),
            **_git_tags(self.study.root.resolve()),
            **({"sweep": self.sweep} if self.sweep else {}),
        }
        name = f"{self.title} {protocol}{self._mark(protocol)}"
        self.store.log(name, started=self.started, params=params, tags=tags, **contents)


@cache
def _git_tags(root: Path) -> dict[str, str]:
    def git(*arguments: str) -> str:
        return subprocess.run(["git", *arguments], cwd=root, capture_output=True, text=True).stdout.strip()

    commit = git("rev-parse", "--verify", "--quiet", "HEAD") or "none"
    edited = git("status", "--porcelain", "--", "pcgbench", "plugins", "stages", "conf", "params.yaml")
    return {"git_commit": commit, "mlflow.source.git.commit": commit, "git_dirty": str(bool(edited)).lower()}
