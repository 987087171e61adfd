"""The commands that work on a user's recordings."""

import sys
from pathlib import Path

import click

from pcgbench.cli.common import PATH, finish

_paths = click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=PATH)
_model = click.option(
    "--model",
    metavar="murmur|robust|FILE",
    help="A shipped model, or a file from `pcgbench export`.  [default: murmur]",
)
_channel = click.option(
    "--channel",
    metavar="N",
    type=click.IntRange(min=1),
    help="The channel with the heart sound, counted from 1.  [default: found by listening]",
)


@click.command()
@_paths
@click.option(
    "--format",
    "form",
    type=click.Choice(["table", "csv", "json", "answers", "challenge2022"]),
    default="table",
    help="A table to read, rows for programs, or either Challenge's answers.  [default: table]",
)
@_model
@click.option("--per-subject", is_flag=True, help="One verdict per folder, or patient of the 2022 Challenge.")
@click.option("--out", metavar="DIR", type=PATH, help="The folder for the files of --format challenge2022.")
@_channel
def predict(
    paths: tuple[Path, ...],
    form: str,
    model: str | None,
    per_subject: bool,
    out: Path | None,
    channel: int | None,
) -> None:
    """Label recordings as normal, abnormal or unsure.

    PATH is an audio file or a folder. The exit status is 1 if any file could not be read.
    """
    from pcgbench.prediction.batch import predict_files
    from pcgbench.prediction.formats import render, write_challenge2022

    if (form == "challenge2022") != bool(out):
        raise click.UsageError("--format challenge2022 and --out DIR go together. Other formats are printed.")
    batch = predict_files(paths, model, channel)
    if out:
        write_challenge2022(batch.results, out)
    sys.stdout.write(render("table" if out else form, batch.results, per_subject=per_subject or bool(out)))
    finish(batch.problems, batch.warnings)


@click.command()
@_paths
@click.option("--out", metavar="DIR", type=PATH, required=True, help="The folder for the .tsv files.")
@click.option(
    "--segmenter",
    type=click.Choice(["springer", "adaptive"]),
    default="adaptive",
    help="The papers', or ours.  [default: adaptive]",
)
@_channel
def segment(paths: tuple[Path, ...], out: Path, segmenter: str, channel: int | None) -> None:
    """Find S1, systole, S2 and diastole.

    Writes DIR/STEM.tsv in the CirCor format: start and end in seconds, and the state (1 to 4; 0 for noise).
    """
    from pcgbench.prediction.batch import segment_files
    from pcgbench.prediction.formats import segment_table

    batch = segment_files(paths, segmenter, out, channel)
    sys.stdout.write(segment_table(batch.results))
    finish(batch.problems, batch.warnings)


@click.command()
@_paths
@click.option("--out", metavar="FILE", type=PATH, default="inspect.html", show_default=True, help="The page.")
@_model
@_channel
def inspect(paths: tuple[Path, ...], out: Path, model: str | None, channel: int | None) -> None:
    """Write one HTML page to see and hear recordings."""
    from pcgbench.prediction.page import write_page

    batch = write_page(paths, model, out, channel)
    if batch.results:
        click.echo(f"Open {out} in a browser.")
    finish(batch.problems, batch.warnings)


COMMANDS = [predict, segment, inspect]
