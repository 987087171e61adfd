"""`pcgbench.predict`."""

import math
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from pcgbench.inputs.audio import UnusableAudio, read_audio
from pcgbench.prediction.model import Analysis
from pcgbench.prediction.model_file import load_model
from pcgbench.types import LABEL_NAMES


@dataclass(frozen=True)
class Prediction:
    """The verdict on one recording.

    `label` is "normal", "abnormal" or "unsure", and `reason` says why it is unsure. `probability` is that of
    abnormal, were both classes equally common. It and `heart_rate_bpm` are None if no heartbeat was found.
    """

    label: str
    probability: float | None = None
    heart_rate_bpm: float | None = None
    reason: str = ""


def predict(path: str | PathLike[str], *, model: str | PathLike[str] | None = None) -> Prediction:
    """Classify the recording in `path`, with the shipped model or one from `pcgbench export`.

    Raises `PcgError` if either file cannot be read. Not a medical device.
    """
    loaded = load_model(Path(model) if model else None)
    try:
        return prediction_of(loaded.analyse(read_audio(Path(path))))
    except UnusableAudio as unusable:
        return Prediction("unsure", reason=unusable.reason)


def prediction_of(analysis: Analysis) -> Prediction:
    if math.isnan(analysis.probability):
        return Prediction("unsure", reason=analysis.reason)
    rate_bpm = round(analysis.states.heart_rate_bpm(), 1)
    return Prediction(LABEL_NAMES[analysis.answer], round(analysis.probability, 4), rate_bpm, analysis.reason)
