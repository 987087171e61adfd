"""Naming a Hydra sweep, and reading its runs back from MLflow."""

import hashlib
import os
import re
import sys
import time
from typing import TYPE_CHECKING, Any

from hydra.experimental.callback import Callback
from omegaconf import DictConfig

from pcgbench.errors import PcgError
from pcgbench.tracking import LAUNCH, launch_tags

if TYPE_CHECKING:
    import pandas as pd

ORDER = ("experiment", "features", "augment", "scale", "select", "model", "unsure", "protocol", "balance")


class SweepCallback(Callback):
    """Runs where a sweep is launched. It exits on an error, which Hydra would make a mere warning."""

    def on_multirun_start(self, config: DictConfig, **kwargs: Any) -> None:
        from pcgbench.tracking.store import Store

        # The same command names the same sweep wherever it runs, which is how finished runs are skipped.
        overrides = sorted(o for o in config.hydra.overrides.task if not o.startswith("cluster="))
        os.environ["PCGBENCH_SWEEP"] = hashlib.sha256(" ".join(overrides).encode()).hexdigest()[:8]
        os.environ[LAUNCH] = launch = str(round(1000 * time.time()))
        try:
            store = Store(config.mlflow_experiment)
            store.client.set_experiment_tag(store.id, f"launch.{_check_name(str(config.sweep))}", launch)
        except PcgError as error:
            sys.exit(f"error: {error}")

    def on_multirun_end(self, config: DictConfig, **kwargs: Any) -> None:
        from pcgbench.tracking.store import Store

        try:
            sweep, runs = read_sweep(config.mlflow_experiment, str(config.sweep))
            settings = list(swept_settings(runs))
            link = Store(config.mlflow_experiment).link(f"sweep-{sweep}", settings, **launch_tags(sweep))
        except PcgError as error:
            sys.exit(f"error: {error}")
        failed = runs[runs["reason"] != ""]
        print(f"Sweep {sweep}: {len(runs) - len(failed)} runs finished, {len(failed)} failed.")
        print(f"Rank them with: pcgbench compare {sweep}")
        print(f"Or, with `mlflow ui` running, open: {link}")
        if len(failed):
            sys.exit("\n".join(f"failed: {run.run}: {run.reason}" for run in failed.itertuples()))


def log_refusal(config: DictConfig, name: str, reason: str) -> None:
    """Count a job of a sweep as failed, though its settings describe no method."""
    from pcgbench.tracking.store import Store

    tags = {"reason": reason[:4000], "combination": name, "corpus": "", **launch_tags(str(config.sweep))}
    Store(config.mlflow_experiment).log(name, started=time.time(), params={}, tags=tags, status="FAILED")


def read_sweep(experiment: str, sweep: str | None) -> tuple[str, "pd.DataFrame"]:
    """What the latest launch of `sweep` (by default the newest) ran or skipped, with `params.*` columns."""
    import pandas as pd

    from pcgbench.tracking.store import Store

    store = Store(experiment, create=False)
    runs = store.find(sweep=_check_name(sweep)) if sweep else store.find()
    tags = store.client.get_experiment(store.id).tags
    launches = {key.removeprefix("launch."): int(tags[key]) for key in tags if key.startswith("launch.")}
    # Runs that were made one by one under a sweep's name, or by an earlier release, have no launch.
    latest = dict(launches)
    for run in runs:
        if (name := run.data.tags.get("sweep")) and "launch" not in run.data.tags:
            latest[name] = max(latest.get(name, 0), run.info.start_time)
    sweep = sweep or max(latest, key=latest.__getitem__, default="")
    if sweep not in latest:
        names = {run.data.tags["sweep"] for run in store.find() if "sweep" in run.data.tags}
        known = f"Its sweeps are: {', '.join(sorted(names))}." if names else "Launch one first."
        raise PcgError(f"The MLflow experiment {experiment!r} has no runs of that sweep. {known}")
    launch = str(latest[sweep]) if latest[sweep] == launches.get(sweep) else None
    rows: dict[str, dict[str, Any]] = {}
    for run in runs:
        if (tags := run.data.tags).get("sweep") == sweep and launch in (None, tags.get("launch")):
            reason = "" if run.info.status == "FINISHED" else tags.get("reason", "interrupted")
            row = {"run": run.info.run_name, "reason": reason, "corpus": tags["corpus"], **run.data.metrics}
            row |= {f"params.{name}": value for name, value in run.data.params.items()}
            rows.setdefault(tags["combination"], row)
    if not rows:
        raise PcgError(f"The latest launch of the sweep {sweep} made no run. It printed why.")
    return sweep, pd.DataFrame(rows.values())


def swept_settings(runs: "pd.DataFrame") -> "pd.DataFrame":
    """The fewest parameters that tell the runs apart, preferring whole parts to their settings."""
    params = runs.filter(like="params.").rename(columns=lambda name: name.removeprefix("params."))
    params = params.reindex(columns=[*ORDER, *sorted(set(params) - set(ORDER))]).fillna("-")
    chosen: list[str] = []
    distinct = 1
    for name in params:
        if (count := len(params[[*chosen, name]].drop_duplicates())) > distinct:
            chosen.append(name)
            distinct = count
    return params[chosen or ["features"]]


def _check_name(sweep: str) -> str:
    if not re.fullmatch(r"\w[\w.-]{0,199}", sweep):
        raise PcgError(f"{sweep!r} cannot name a sweep. Use up to 200 letters, digits, dots, dashes or _.")
    return sweep
