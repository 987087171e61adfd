"""What the commands share."""

import sys
from collections.abc import Iterable
from pathlib import Path

import click

PATH = click.Path(path_type=Path, readable=False)


def finish(problems: Iterable[str], warnings: Iterable[str]) -> None:
    """Name every file that had a fault, and fail if any could not be read."""
    problems = list(problems)
    for line in [*(f"warning: {each}" for each in warnings), *(f"error: {each}" for each in problems)]:
        click.echo(line, err=True)
    if problems:
        sys.exit(1)
