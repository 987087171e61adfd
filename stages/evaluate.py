"""Evaluate one method under its protocols, and log each run to MLflow. The one Hydra program."""

import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import hydra
from hydra.core.hydra_config import HydraConfig
from hydra.types import RunMode
from omegaconf import DictConfig

from pcgbench.errors import PcgError
from pcgbench.evaluation.settings import method_settings, plain, title
from pcgbench.storage.artifacts import atomic_folder
from pcgbench.study import Study
from pcgbench.tracking.edited_code import ask_dvc, refuse_edited
from stages import run

if TYPE_CHECKING:
    from pcgbench.tracking.record import Recorder


def evaluate(config: dict[str, Any], protocols: list[str], recorder: "Recorder") -> None:
    from pcgbench.evaluation.job import Job, save_experiment
    from pcgbench.evaluation.metrics import summarise

    job = Job(Study(config), recorder.config)
    refuse_edited(job.artifacts)
    recorder.data = {artifact.stage: artifact.fingerprint for artifact in job.artifacts}
    recorder.corpus = "simulated" if job.corpus.about["simulated"] else job.corpus.about["name"]
    folds, skipped = job.folds(protocols)
    done = {protocol: "this sweep finished it before" for protocol in folds if recorder.is_finished(protocol)}
    for protocol, reason in (skipped | done).items():
        print(f"{recorder.title} {protocol}: skipped, as {reason}")
    folds = {protocol: each for protocol, each in folds.items() if protocol not in done}
    runs = job.run(folds, title=None if recorder.sweep else recorder.title) if folds else []
    if config["output"]:
        save_experiment(runs, skipped, Path(config["output"]))
    for each in runs:
        folder = Path(config["output"], each.protocol) if config["output"] else recorder.folder(each.protocol)
        if not config["output"]:
            with atomic_folder(folder) as partial:
                each.save(partial)
        metrics = summarise(each.predictions, each.protocol)
        recorder.finished(each, metrics, folder)
        figures = "score {score:.2f}, Se {sensitivity:.1f}, Sp {specificity:.1f}, AUC {auc:.1f}".format(
            **metrics
        )
        print(
            f"{recorder.title} {each.protocol}: {figures}{' (simulated)' * (recorder.corpus == 'simulated')}"
        )


@hydra.main(config_path="../conf", config_name="config", version_base="1.3")
def job(composed: DictConfig) -> None:
    from pcgbench.tracking.record import Recorder
    from pcgbench.tracking.store import Store

    config, launch = plain(composed), HydraConfig.get()
    protocols = [config["protocol"]] if config["protocol"] else config["protocols"]
    name, sweep = title(config, launch.overrides.task), config["sweep"] and str(config["sweep"])
    recorder = Recorder(Store(config["mlflow_experiment"]), method_settings(config), name, sweep)
    try:
        evaluate(config, protocols, recorder)
    except Exception as error:
        # scikit-learn reports a wrong setting as a ValueError.
        reason = str(error) if isinstance(error, PcgError) else f"{type(error).__name__}: {error}"
        for protocol in protocols:
            recorder.failed(protocol, reason)
        if launch.mode == RunMode.MULTIRUN:
            print(f"{name}: failed: {reason}", file=sys.stderr)
        elif isinstance(error, ValueError) and not os.environ.get("PCGBENCH_DEBUG"):
            raise PcgError(f"{name}: {reason} (PCGBENCH_DEBUG=1 shows the traceback)") from error
        else:
            raise


def main(*arguments: str) -> None:
    Study.here()
    if not {"-h", "--help", "-c", "--cfg", "--info"} & set(arguments):
        ask_dvc()
    os.environ["HYDRA_FULL_ERROR"] = "1"  # Makes Hydra hand errors on to `run`.
    job()


if __name__ == "__main__":
    run(main)
