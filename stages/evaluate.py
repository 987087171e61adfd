"""`python -m stages.evaluate`: evaluate a method or, with -m, a sweep of them. The one Hydra program."""

import os
import sys
from pathlib import Path

import hydra
from hydra.core.hydra_config import HydraConfig
from hydra.types import RunMode
from omegaconf import DictConfig
from tqdm import tqdm

from pcgbench.errors import PcgError
from pcgbench.pipeline.config import Experiment, title, without_params
from pcgbench.pipeline.study import Study
from stages import run


@hydra.main(config_path="../conf", config_name="config", version_base="1.3")
def job(composed: DictConfig) -> None:
    from pcgbench.pipeline.evaluate import describe, evaluate
    from pcgbench.tracking.sweeps import log_refusal

    launch, study, experiment = HydraConfig.get(), Study.here(), None
    name = " ".join(launch.overrides.task)
    try:
        experiment = Experiment.of(study, without_params(study, composed))
        name, output = title(experiment.method, launch.overrides.task), experiment.launch.output
        evaluate(experiment, title=name, output=Path(output) if output else None, say=tqdm.write)
    except Exception as error:
        reason = describe(error)
        if launch.mode == RunMode.MULTIRUN:
            print(f"{name}: failed: {reason}", file=sys.stderr)
            if experiment is None:
                log_refusal(composed, name, reason)
        # scikit-learn reports a wrong setting as a ValueError.
        elif isinstance(error, ValueError) and not os.environ.get("PCGBENCH_DEBUG"):
            raise PcgError(f"{name}: {reason} (PCGBENCH_DEBUG=1 shows the traceback)") from error
        else:
            raise


def main() -> None:
    Study.here()
    os.environ["HYDRA_FULL_ERROR"] = "1"  # Makes Hydra hand errors on to `run`.
    job()


if __name__ == "__main__":
    run(main)
