"""The command line. Each command imports what it needs, so that `--help` answers at once."""

import io
import sys
from pathlib import Path
from typing import Any

import click

from pcgbench import __version__
from pcgbench.cli import recordings, scores, study, upgrades, workspaces
from pcgbench.errors import PcgError
from pcgbench.threads import limit_threads
from pcgbench.workspace.drift import drift_warning


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        limit_threads()
        if isinstance(sys.stdout, io.TextIOWrapper):
            # A file's name may hold bytes that the terminal's encoding lacks.
            sys.stdout.reconfigure(errors="backslashreplace")
        try:
            return super().invoke(ctx)
        except PcgError as error:
            raise click.ClickException(str(error)) from error


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="pcgbench")
@click.pass_context
def main(context: click.Context) -> None:
    """Classify heart-sound recordings and benchmark methods. Research software, not a medical device."""
    if context.invoked_subcommand != "upgrade" and (warning := drift_warning(Path())):
        click.echo(f"warning: {warning}", err=True)


for _module in (recordings, scores, workspaces, upgrades, study):
    for _command in _module.COMMANDS:
        main.add_command(_command)
