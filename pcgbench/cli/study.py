"""The commands that work inside a workspace."""

import sys
from pathlib import Path

import click

from pcgbench.cli.common import PATH, finish


@click.command()
@click.argument("sweep", required=False)
@click.option("--out", metavar="DIR", type=PATH, help="Where to write.  [default: data/sweeps/SWEEP]")
@click.option("--mlflow-experiment", default="pcgbench", show_default=True, help="Where the runs are logged.")
def compare(sweep: str | None, out: Path | None, mlflow_experiment: str) -> None:
    """Rank the runs of a sweep's latest launch, and draw their heat map.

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
@click.option("--out", metavar="FILE", type=PATH, help="The model file to write, such as model.zip.")
@click.option("--mlflow", is_flag=True, help="Log the model to its MLflow run, to load or serve from there.")
def export(run: str, out: Path | None, mlflow: bool) -> None:
    """Train a run's method on the whole corpus, for --model or for MLflow.

    RUN is an MLflow run ID, a run's folder under data/, or the name of an experiment.
    """
    from pcgbench.pipeline.study import Study
    from pcgbench.workspace.create import run_module

    if not (out or mlflow):
        raise click.UsageError("Say where the model goes: --out FILE, --mlflow, or both.")
    Study.here()
    # A workspace that has not been upgraded runs each script as a module.
    script = ["stages", "export_model"] if Path("stages/__main__.py").exists() else ["stages.export_model"]
    sys.exit(run_module(Path.cwd(), *script, run, str(out or ""), *["mlflow"] * mlflow))


_REPEATS = click.option(
    "--repeats", type=click.IntRange(1), metavar="N", help="Only the first N repeats.  [default: all]"
)


@click.command()
@click.argument("protocol")
@_REPEATS
@click.option("--out", metavar="FILE", type=PATH, help="Write here, and not to standard output.")
def folds(protocol: str, repeats: int | None, out: Path | None) -> None:
    """Print a protocol's folds as CSV, to train a method elsewhere.

    PROTOCOL is one of params.yaml (such as grouped or lopo), TRAIN-to-TEST for two corpora, or transfer for
    all such pairs. A label is -1 (normal), 1 (abnormal), or empty for a test recording that has neither.
    """
    from pcgbench.inputs.tables.formulas import csv_text
    from pcgbench.pipeline.study import Study
    from pcgbench.pipeline.submitted import Plan
    from pcgbench.storage.files import write_text

    plan = Plan.of(Study.here(), protocol, repeats)
    text = csv_text(plan.table())
    if out:
        write_text(out, text)
    else:
        click.echo(text.encode(), nl=False)
    finish([], (f"{cell} is left out, as {reason}." for cell, reason in plan.skipped.items()))


@click.command()
@click.argument("file", type=PATH)
@click.option("--name", required=True, help="The method's name in the report.")
@click.option("--protocol", required=True, help="As given to `pcgbench folds`.")
@_REPEATS
@click.option(
    "--probability-column", metavar="NAME", help="The column of probabilities, if several could be."
)
@click.option("--answer-column", metavar="NAME", help="The column of answers, if several could be.")
def submit(file: Path, name: str, protocol: str, repeats: int | None, **headings: str | None) -> None:
    """Score predictions made elsewhere, and add them to the report.

    FILE is a CSV or xlsx table of record, repeat, fold and probability (of abnormal), with one row for each
    test row of `pcgbench folds`, labelled or not. It may also have corpus, and answer (normal, abnormal or
    unsure), which is otherwise abnormal above 0.5.
    """
    from pcgbench.pipeline import submitted
    from pcgbench.pipeline.record import log_runs
    from pcgbench.pipeline.study import Study

    study = Study.here()
    runs = submitted.submit(study, file, name, submitted.Plan.of(study, protocol, repeats), **headings)
    folder = submitted.folder_of(study, name)
    replaced = [run.protocol for run in runs if (folder / run.protocol).exists()]
    click.echo("\n".join(log_runs(study, runs, [submitted.store(study, run) for run in runs])))
    target = " external/dvc.yaml" if protocol == "transfer" or "-to-" in protocol else ""
    click.echo(f"Kept in {folder}. Run `dvc repro{target}` to show it in the report.")
    finish([], (f"this replaces the earlier {name} under {each}." for each in replaced))


COMMANDS = [compare, export, folds, submit]
