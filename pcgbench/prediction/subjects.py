"""`--per-subject`: one verdict for each folder of recordings."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pcgbench.inputs.audio.discovery import below_shared, folders_of
from pcgbench.learning.subjects import subject_verdict
from pcgbench.prediction.api import Prediction
from pcgbench.prediction.batch import Result, fault_prediction
from pcgbench.types import LABEL_NAMES

_CODES = {name: code for code, name in LABEL_NAMES.items()}
# Half the last digit of a probability, so that its log-odds stay finite.
_MARGIN = 5e-5


@dataclass(frozen=True)
class Subject:
    """The subject's label is that of the `deciding` recording."""

    name: str
    deciding: Result[Prediction]
    recordings: int


def subjects_of(results: Sequence[Result[Prediction]]) -> list[Subject]:
    """A subject is the folder that a recording lies in, named by its path below the folder that all share."""
    folders = defaultdict(list)
    for result in results:
        folders[folders_of(result.file.path)].append(result)
    names = below_shared(list(folders), keep=1)
    return [
        Subject("/".join(name) or "/", _deciding(own), len(own))
        for name, own in zip(names, folders.values(), strict=True)
    ]


def _deciding(results: list[Result[Prediction]]) -> Result[Prediction]:
    predictions = [result.value or fault_prediction(result) for result in results]
    answers = np.array([_CODES[each.label] for each in predictions])
    chances = np.array([each.probability for each in predictions], dtype=float).clip(_MARGIN, 1 - _MARGIN)
    return results[subject_verdict(answers, np.log(chances / (1 - chances)))[1]]
