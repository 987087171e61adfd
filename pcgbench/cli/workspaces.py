"""The commands that make a workspace."""

import sys
from pathlib import Path
from typing import Any

import click

from pcgbench.cli.common import PATH


class _OrderedCommand(click.Command):
    """Notes the order of its options, which click does not pass on."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        ctx.meta["order"] = [each.name for each in self.make_parser(ctx).parse_args(list(args))[2]]
        return super().parse_args(ctx, args)


@click.command(cls=_OrderedCommand)
@click.argument("folder", metavar="DIR", type=PATH)
@click.option(
    "--corpus",
    type=PATH,
    multiple=True,
    help="A folder or zip of recordings, with a label table or a folder per class; or CirCor, or PASCAL. "
    "The first is the main corpus, and each further one joins the transfer table.  [default: PhysioNet 2016]",
)
@click.option(
    "--normal",
    metavar="VALUE",
    multiple=True,
    help="A label or folder that is normal. All others are abnormal. Repeatable.",
)
@click.option("--leave-out", metavar="VALUE", multiple=True, help="A label or folder to drop. Repeatable.")
@click.option(
    "--table", metavar="FILE", multiple=True, help="The label table or tables, such as 'labels_*.csv'."
)
@click.option("--label-column", metavar="NAME", multiple=True, help="The table's column of labels.")
@click.option(
    "--file-column", metavar="PATTERN", multiple=True, help="Its columns of files, such as 'recording_*'."
)
@click.option("--skip-missing", is_flag=True, multiple=True, help="Leave out rows without audio.")
@click.pass_context
def init(context: click.Context, folder: Path, **options: tuple[Any, ...]) -> None:
    """Make an editable workspace with its own git and DVC.

    Flags that all stand before or after the corpora apply to each corpus that they fit. Where some stand
    between, each flag is for the --corpus before it.
    """
    from pcgbench.corpora.choices import Choices
    from pcgbench.workspace.create import create

    paths = options["corpus"]
    shared, *own = map(Choices.of, _by_corpus(context.meta["order"], options))
    if shared.given() and not paths:
        raise click.UsageError("These flags say how to read a corpus. Add --corpus PATH.")
    create(folder, corpus=list(zip(paths, own, strict=True)), choices=shared)
    click.echo(f"Made {folder}. With the environment {sys.prefix} active, change to it and run: dvc repro")


def _by_corpus(order: list[str], options: dict[str, tuple[Any, ...]]) -> list[dict[str, Any]]:
    """The flags for all corpora, and then those for each."""
    values = {name: iter(given) for name, given in options.items()}
    runs: list[list[tuple[str, Any]]] = [[]]
    for name in order:
        if name == "corpus":
            runs.append([])
        elif name in values:
            runs[-1].append((name, next(values[name])))
    if len(runs) > 1 and not any(runs[1:-1]):
        runs[0], runs[-1] = runs[0] + runs[-1], []
    groups: list[dict[str, Any]] = [{} for _ in runs]
    for group, run in zip(groups, runs, strict=True):
        for name, value in run:
            if name in ("normal", "leave_out"):
                group.setdefault(name, []).append(value)
            elif group.setdefault(name, value) != value:
                flag = f"--{name.replace('_', '-')}"
                raise click.UsageError(f"A corpus takes one {flag}. Put each straight after its --corpus.")
    return groups


@click.command()
@click.argument("folder", metavar="[DIR]", type=PATH, default="demo")
def demo(folder: Path) -> None:
    """Run the whole pipeline on simulated recordings."""
    from pcgbench.workspace.create import run_demo

    click.echo(run_demo(folder))


COMMANDS = [init, demo]
