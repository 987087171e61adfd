"""What an evaluation leaves in MLflow."""

import hashlib
import json
import shutil
import subprocess
import tempfile
import time
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import pcgbench
from pcgbench.evaluation.runs import Run
from pcgbench.evaluation.settings import PARTS
from pcgbench.report.run_figures import confusion_figure, roc_figure
from pcgbench.storage.artifacts import flatten, hash_files
from pcgbench.tracking.store import Store


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:12]


@dataclass
class Recorder:
    """Logs the runs of one method. `data` maps the stages that it reads to their fingerprints."""

    store: Store
    config: dict[str, Any]
    title: str
    sweep: str | None
    data: dict[str, str] = field(default_factory=dict)
    corpus: str = ""
    started: float = field(default_factory=time.time)

    def key(self, protocol: str) -> str:
        """Equal for two runs only if their settings, data and code are."""
        return digest([self.config, protocol, self.data, _code_hash()])

    def folder(self, protocol: str) -> Path:
        return Path("data/runs") / self.key(protocol)

    def is_finished(self, protocol: str) -> bool:
        """Whether this sweep has done the run already. Marks what an interruption left as killed."""
        earlier = self.store.find(sweep=self.sweep, key=self.key(protocol)) if self.sweep else []
        for run in earlier:
            if run.info.status == "RUNNING":
                self.store.client.set_terminated(run.info.run_id, "KILLED")
        return any(run.info.status == "FINISHED" for run in earlier)

    def finished(self, run: Run, metrics: dict[str, float], folder: Path) -> None:
        notes = sorted({note for fold in run.folds for note in fold["notes"]})
        tags = {"folder": folder.as_posix()} | ({"notes": "; ".join(notes)} if notes else {})
        with tempfile.TemporaryDirectory() as temporary:
            files = Path(temporary)
            roc_figure(run.predictions, by_fold=run.protocol == "lopo").savefig(files / "roc.png")
            confusion_figure(run.predictions).savefig(files / "confusion.png")
            shutil.copy(folder / "run.json", files)
            self._log(run.protocol, tags, metrics=metrics, files=files)

    def failed(self, protocol: str, reason: str) -> None:
        self._log(protocol, {"reason": reason[:4000], "mlflow.note.content": reason[:4000]}, status="FAILED")

    def _log(self, protocol: str, tags: dict[str, str], **contents: Any) -> None:
        params = {
            "experiment": self.config["name"] or "none",
            "protocol": protocol,
            "seed": self.config["seed"],
        }
        params["repeats"] = self.config["repeats"].get(protocol, "all")
        for part in PARTS:
            for key, value in flatten(self.config[part], f"{part}.").items():
                params[key.removesuffix(".name").replace(".estimator.", ".").replace("_target_", "class")] = (
                    value
                )
        tags |= {
            "key": self.key(protocol),
            "combination": digest([self.config, protocol]),
            "corpus": self.corpus,
        }
        tags |= {"data_hash": digest(self.data), **_git_tags()} | (
            {"sweep": self.sweep} if self.sweep else {}
        )
        name = f"{self.title} {protocol}" + (" (simulated)" if self.corpus == "simulated" else "")
        self.store.log(name, started=self.started, params=params, tags=tags, **contents)


@cache
def _code_hash() -> str:
    package = Path(pcgbench.__file__).parent
    return hash_files(sorted([*package.glob("learning/**/*.py"), *package.glob("evaluation/*.py")]))


@cache
def _git_tags() -> dict[str, str]:
    def git(*arguments: str) -> str:
        return subprocess.run(["git", *arguments], capture_output=True, text=True).stdout.strip()

    commit = git("rev-parse", "--verify", "--quiet", "HEAD") or "none"
    edited = git("status", "--porcelain", "--", "pcgbench", "stages", "conf", "params.yaml")
    return {"git_commit": commit, "mlflow.source.git.commit": commit, "git_dirty": str(bool(edited)).lower()}
