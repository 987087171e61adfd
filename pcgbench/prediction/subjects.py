"""`--per-subject`: one verdict for each folder of recordings, or each patient of the 2022 Challenge."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from pcgbench.errors import PcgError
from pcgbench.inputs.audio.discovery import below_shared, folders_of
from pcgbench.learning.subjects import subject_verdict
from pcgbench.prediction.api import Prediction
from pcgbench.prediction.batch import Result, fault_prediction
from pcgbench.types import LABEL_NAMES

CODES = {name: code for code, name in LABEL_NAMES.items()}
# Half the last digit of a probability, so that its log-odds stay finite.
_MARGIN = 5e-5


@dataclass(frozen=True)
class Subject:
    """The subject's label is that of the `deciding` recording."""

    name: str
    deciding: Result[Prediction]
    recordings: int


def subjects_of(results: Sequence[Result[Prediction]]) -> list[Subject]:
    """Each is named by its path below the folder that all share."""
    folders = defaultdict(list)
    for result in results:
        folders[_subject(result.file.path)].append(result)
    names = below_shared(list(folders), keep=1)
    return [
        Subject("/".join(name) or "/", _deciding(own), len(own))
        for name, own in zip(names, folders.values(), strict=True)
    ]


def _subject(path: Path) -> tuple[str, ...]:
    """The recording's folder, and in it the patient 2530 if 2530.txt lists it, as it does 2530_AV.wav."""
    folders, patient = folders_of(path), path.stem.partition("_")[0]
    listing = path.with_name(f"{patient}.txt")
    try:
        words = listing.read_text("utf-8-sig", errors="replace").split() if listing.is_file() else []
    except OSError as error:
        raise PcgError(f"{listing}: cannot be read ({error.strerror}). Check its permissions.") from error
    listed = words[:1] == [patient] and f"{path.stem}.wav" in words
    return (*folders, patient) if listed and folders[-1:] != (patient,) else folders


def _deciding(results: list[Result[Prediction]]) -> Result[Prediction]:
    predictions = [result.value or fault_prediction(result) for result in results]
    answers = np.array([CODES[each.label] for each in predictions])
    chances = np.array([each.probability for each in predictions], dtype=float).clip(_MARGIN, 1 - _MARGIN)
    return results[subject_verdict(answers, np.log(chances / (1 - chances)))[1]]
