"""The commands that work inside a workspace."""

import sys
from pathlib import Path

import click

from pcgbench.cli.common import PATH


@click.command()
@click.argument("sweep", required=False)
@click.option("--out", metavar="DIR", type=PATH, help="Where to write.  [default: data/sweeps/SWEEP]")
@click.option("--mlflow-experiment", default="pcgbench", show_default=True)
def compare(sweep: str | None, out: Path | None, mlflow_experiment: str) -> None:
    """Rank a sweep's runs and draw their heat map.

    SWEEP is the name that the sweep printed, by default the latest.
    """
    from pcgbench.report.sweep import write_sweep
    from pcgbench.tracking.sweeps import read_sweep

    sweep, runs = read_sweep(mlflow_experiment, sweep)
    out = out or Path("data/sweeps") / sweep
    click.echo(write_sweep(sweep, runs, out))
    click.echo(f"The table and heat map are in {out}.")


@click.command()
@click.argument("run")
@click.option(
    "--out", metavar="FILE", type=PATH, required=True, help="The model file to write, such as model.zip."
)
def export(run: str, out: Path) -> None:
    """Train a run's method on the whole corpus, for --model.

    RUN is an MLflow run ID, a run's folder under data/, or the name of an experiment.
    """
    from pcgbench.study import Study
    from pcgbench.workspace.create import run_module

    Study.here()
    sys.exit(run_module(Path.cwd(), "stages.export_model", run, str(out)))


COMMANDS = [compare, export]
