"""The command that scores a file of answers."""

import json
from pathlib import Path

import click

from pcgbench.cli.common import PATH, finish


@click.command()
@click.argument("answers", type=PATH)
@click.argument("reference", type=PATH)
def score(answers: Path, reference: Path) -> None:
    """Print the Challenge score of ANSWERS as JSON.

    REFERENCE is a table of name, label and optionally quality, or a corpus folder.
    An answer is -1 (normal), 1 (abnormal) or 0 (unsure); `predict`'s CSV will do too.
    """
    from pcgbench.evaluation.answer_files import score_files

    result, warnings = score_files(answers, reference)
    click.echo(json.dumps(result))
    finish([], warnings)


COMMANDS = [score]
