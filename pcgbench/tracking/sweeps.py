"""Naming a Hydra sweep, and reading its runs back from MLflow."""

import hashlib
import os
import re
import sys
from typing import TYPE_CHECKING, Any

from hydra.experimental.callback import Callback
from omegaconf import DictConfig

from pcgbench.errors import PcgError

if TYPE_CHECKING:
    import pandas as pd


class SweepCallback(Callback):
    """Runs where a sweep is launched. It exits on an error, which Hydra would make a mere warning."""

    def on_multirun_start(self, config: DictConfig, **kwargs: Any) -> None:
        from pcgbench.tracking.store import Store

        # The same command names the same sweep wherever it runs, which is how finished runs are skipped.
        overrides = sorted(o for o in config.hydra.overrides.task if not o.startswith("cluster="))
        os.environ["PCGBENCH_SWEEP"] = hashlib.sha256(" ".join(overrides).encode()).hexdigest()[:8]
        try:
            _check_name(str(config.sweep))
            Store(config.mlflow_experiment)
        except PcgError as error:
            sys.exit(f"error: {error}")

    def on_multirun_end(self, config: DictConfig, **kwargs: Any) -> None:
        try:
            sweep, runs = read_sweep(config.mlflow_experiment, str(config.sweep))
        except PcgError as error:
            sys.exit(f"error: {error}")
        failed = runs[runs["reason"] != ""]
        print(f"Sweep {sweep}: {len(runs) - len(failed)} runs finished, {len(failed)} failed.")
        print(f"Rank them with: pcgbench compare {sweep}")
        if len(failed):
            sys.exit("\n".join(f"failed: {run.run}: {run.reason}" for run in failed.itertuples()))


def read_sweep(experiment: str, sweep: str | None) -> tuple[str, "pd.DataFrame"]:
    """The latest run of each combination in `sweep` (by default the newest), with `params.*` columns."""
    import pandas as pd

    from pcgbench.tracking.store import Store

    store = Store(experiment, create=False)
    runs = store.find(sweep=_check_name(sweep)) if sweep else []
    if not runs:
        every = [run for run in store.find() if "sweep" in run.data.tags]
        names = list(dict.fromkeys(run.data.tags["sweep"] for run in every))
        if sweep or not names:
            known = (
                f"Its sweeps are: {', '.join(names)}."
                if names
                else "Run `python -m stages.evaluate -m` first."
            )
            raise PcgError(f"The MLflow experiment {experiment!r} has no runs of that sweep. {known}")
        sweep, runs = names[0], [run for run in every if run.data.tags["sweep"] == names[0]]
    rows: dict[str, dict[str, Any]] = {}
    for run in runs:
        tags = run.data.tags
        reason = "" if run.info.status == "FINISHED" else tags.get("reason", "interrupted")
        row = {"run": run.info.run_name, "reason": reason, "corpus": tags["corpus"], **run.data.metrics}
        rows.setdefault(tags["combination"], row | {f"params.{k}": v for k, v in run.data.params.items()})
    return str(sweep), pd.DataFrame(rows.values())


def _check_name(sweep: str) -> str:
    if not re.fullmatch(r"\w[\w.-]*", sweep):
        raise PcgError(f"{sweep!r} cannot name a sweep. Use letters, digits, dots, dashes and underscores.")
    return sweep
