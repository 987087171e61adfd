"""The command line. Each command imports what it needs, so that `--help` answers at once."""

import io
import json
import os
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import click

from pcgbench import __version__
from pcgbench.errors import PcgError

_PATH = click.Path(path_type=Path, readable=False)
_paths = click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=_PATH)
_model = click.option(
    "--model", type=_PATH, help="A file from `pcgbench export`.  [default: the shipped model]"
)


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
            os.environ.setdefault(variable, "1")
        if isinstance(sys.stdout, io.TextIOWrapper):
            # A file's name may hold bytes that the terminal's encoding lacks.
            sys.stdout.reconfigure(errors="backslashreplace")
        try:
            return super().invoke(ctx)
        except PcgError as error:
            raise click.ClickException(str(error)) from error


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="pcgbench")
def main() -> None:
    """Classify heart-sound recordings and benchmark methods. Research software, not a medical device."""


def _finish(problems: Iterable[str], warnings: Iterable[str]) -> None:
    """Name every file that had a fault, and fail if any could not be read."""
    problems = list(problems)
    for line in [*(f"warning: {each}" for each in warnings), *(f"error: {each}" for each in problems)]:
        click.echo(line, err=True)
    if problems:
        sys.exit(1)


@main.command()
@_paths
@click.option(
    "--format",
    "form",
    type=click.Choice(["table", "csv", "json", "answers"]),
    default="table",
    show_default=True,
)
@_model
def predict(paths: tuple[Path, ...], form: str, model: Path | None) -> None:
    """Label recordings as normal, abnormal or unsure.

    PATH is an audio file or a folder. The exit status is 1 if any file could not be read.
    """
    from pcgbench.prediction.batch import predict_files
    from pcgbench.prediction.formats import FORMATS

    batch = predict_files(paths, model)
    sys.stdout.write(FORMATS[form](batch.results))
    _finish(batch.problems, batch.warnings)


@main.command()
@_paths
@click.option("--out", metavar="DIR", type=_PATH, required=True, help="The folder for the .tsv files.")
@click.option(
    "--segmenter", type=click.Choice(["springer", "adaptive"]), default="adaptive", show_default=True
)
def segment(paths: tuple[Path, ...], out: Path, segmenter: str) -> None:
    """Find S1, systole, S2 and diastole.

    Writes DIR/<stem>.tsv in the CirCor format: start and end in seconds, and the state (1 to 4; 0 for noise).
    """
    from pcgbench.prediction.batch import segment_files
    from pcgbench.prediction.formats import segment_table

    batch = segment_files(paths, segmenter, out)
    sys.stdout.write(segment_table(batch.results))
    _finish(batch.problems, batch.warnings)


@main.command()
@_paths
@click.option("--out", metavar="FILE", type=_PATH, default="inspect.html", show_default=True)
@_model
def inspect(paths: tuple[Path, ...], out: Path, model: Path | None) -> None:
    """Write one HTML page to see and hear recordings."""
    from pcgbench.prediction.page import write_page

    batch = write_page(paths, model, out)
    if batch.results:
        click.echo(f"Open {out} in a browser.")
    _finish(batch.problems, batch.warnings)


@main.command()
@click.argument("answers", type=_PATH)
@click.argument("reference", type=_PATH)
def score(answers: Path, reference: Path) -> None:
    """Print the Challenge score of ANSWERS as JSON.

    REFERENCE is a table of name, label and optionally quality, or a corpus folder that holds such tables.
    """
    from pcgbench.evaluation.answer_files import score_files

    result, warnings = score_files(answers, reference)
    click.echo(json.dumps(result))
    _finish([], warnings)


@main.command()
@click.argument("folder", metavar="DIR", type=_PATH)
@click.option(
    "--corpus",
    type=_PATH,
    help="A folder of recordings with a label table, or CirCor.  [default: PhysioNet 2016]",
)
def init(folder: Path, corpus: Path | None) -> None:
    """Make an editable workspace with its own git and DVC."""
    from pcgbench.workspace.create import create

    create(folder, corpus=corpus)
    click.echo(f"Made {folder}. With the environment {sys.prefix} active, change to it and run: dvc repro")


@main.command()
@click.argument("folder", metavar="[DIR]", type=_PATH, default="demo")
def demo(folder: Path) -> None:
    """Run the whole pipeline on simulated recordings."""
    from pcgbench.workspace.create import run_demo

    click.echo(run_demo(folder))


@main.command()
@click.argument("sweep", required=False)
@click.option("--out", metavar="DIR", type=_PATH, help="Where to write.  [default: data/sweeps/SWEEP]")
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


@main.command()
@click.argument("run")
@click.option(
    "--out", metavar="FILE", type=_PATH, required=True, help="The model file to write, such as model.zip."
)
def export(run: str, out: Path) -> None:
    """Train a run's method on the whole corpus, for --model.

    RUN is an MLflow run ID, a run's folder under data/, or the name of an experiment.
    """
    from pcgbench.study import Study
    from pcgbench.workspace.create import run_module

    Study.here()
    sys.exit(run_module(Path.cwd(), "stages.export_model", run, str(out)))
