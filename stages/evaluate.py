"""Evaluate one method under its protocols, and log each run to MLflow. The one Hydra program."""

import os
import sys

import hydra
from hydra.core.hydra_config import HydraConfig
from hydra.types import RunMode
from omegaconf import DictConfig
from tqdm import tqdm

from pcgbench.errors import PcgError
from pcgbench.pipeline.config import plain, title
from pcgbench.pipeline.study import Study
from stages import run


@hydra.main(config_path="../conf", config_name="config", version_base="1.3")
def job(composed: DictConfig) -> None:
    from pcgbench.pipeline.evaluate import describe, evaluate

    config, launch = plain(composed), HydraConfig.get()
    name = title(config, launch.overrides.task)
    try:
        evaluate(Study(config), config, title=name, say=tqdm.write)
    except Exception as error:
        reason = describe(error)
        if launch.mode == RunMode.MULTIRUN:
            print(f"{name}: failed: {reason}", file=sys.stderr)
        # scikit-learn reports a wrong setting as a ValueError.
        elif isinstance(error, ValueError) and not os.environ.get("PCGBENCH_DEBUG"):
            raise PcgError(f"{name}: {reason} (PCGBENCH_DEBUG=1 shows the traceback)") from error
        else:
            raise


def main(*arguments: str) -> None:
    Study.here()
    os.environ["HYDRA_FULL_ERROR"] = "1"  # Makes Hydra hand errors on to `run`.
    job()


if __name__ == "__main__":
    run(main)
