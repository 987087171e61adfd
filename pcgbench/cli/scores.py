"""The command that scores a file of answers."""

import json
from pathlib import Path

import click

from pcgbench.cli.common import PATH, finish


@click.command()
@click.argument("answers", type=PATH)
@click.argument("reference", type=PATH)
@click.option("--answer-column", metavar="NAME", help="The column of answers, if several could be.")
@click.option("--label-column", metavar="NAME", help="The reference's column of labels.")
def score(answers: Path, reference: Path, answer_column: str | None, label_column: str | None) -> None:
    """Print the Challenge score of ANSWERS as JSON.

    REFERENCE is a table of name, label and optionally quality, or a corpus folder.
    An answer is -1 (normal), 1 (abnormal) or 0 (unsure); `predict`'s CSV will do too.

    ANSWERS may instead be a folder of the 2022 Challenge's output files, and REFERENCE its data or its table.
    The score is then the weighted accuracy of the murmurs.
    """
    if answers.is_dir():
        from pcgbench.evaluation.challenge2022 import score_outputs

        result, warnings = score_outputs(answers, reference)
    else:
        from pcgbench.evaluation.answer_files import score_files

        result, warnings = score_files(answers, reference, answer_column, label_column)
    click.echo(json.dumps(result))
    finish([], warnings)


COMMANDS = [score]
