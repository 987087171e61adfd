"""The commands that make a workspace."""

import sys
from pathlib import Path

import click

from pcgbench.cli.common import PATH


@click.command()
@click.argument("folder", metavar="DIR", type=PATH)
@click.option(
    "--corpus",
    type=PATH,
    help="A folder of recordings with a label table, or CirCor.  [default: PhysioNet 2016]",
)
def init(folder: Path, corpus: Path | None) -> None:
    """Make an editable workspace with its own git and DVC."""
    from pcgbench.workspace.create import create

    create(folder, corpus=corpus)
    click.echo(f"Made {folder}. With the environment {sys.prefix} active, change to it and run: dvc repro")


@click.command()
@click.argument("folder", metavar="[DIR]", type=PATH, default="demo")
def demo(folder: Path) -> None:
    """Run the whole pipeline on simulated recordings."""
    from pcgbench.workspace.create import run_demo

    click.echo(run_demo(folder))


COMMANDS = [init, demo]
