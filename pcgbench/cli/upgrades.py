"""The command that brings a workspace forward."""

from pathlib import Path

import click

from pcgbench.cli.common import PATH


@click.command()
@click.argument("folder", metavar="[DIR]", type=PATH, default=".")
def upgrade(folder: Path) -> None:
    """Merge the installed pcgbench into a workspace, keeping its edits, results and runs."""
    from pcgbench.workspace.upgrade import upgrade as merge

    for line in merge(folder):
        click.echo(line)


COMMANDS = [upgrade]
