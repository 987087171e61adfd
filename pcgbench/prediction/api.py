"""`pcgbench.predict` and `pcgbench.segment`."""

import math
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from numpy.typing import ArrayLike

from pcgbench.errors import PcgError
from pcgbench.inputs.audio import UnusableAudio, read_audio, read_samples
from pcgbench.prediction.model import Analysis
from pcgbench.prediction.model_file import load_model
from pcgbench.segmentation import load_segmenter
from pcgbench.states import Segmentation
from pcgbench.types import LABEL_NAMES, RATE_HZ, Signal

Source = str | PathLike[str] | ArrayLike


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


def predict(
    path: Source,
    *,
    rate_hz: float | None = None,
    model: str | PathLike[str] | None = None,
    channel: int | None = None,
) -> Prediction:
    """Classify one recording: a file, or samples at `rate_hz`. Not a medical device.

    `model` is "murmur" (the default), "robust", or a file from `pcgbench export`. `channel` counts from 1.
    Raises `PcgError` if the recording or the model cannot be read.
    """
    loaded = load_model(Path(model) if model else None)
    try:
        return prediction_of(loaded.analyse(_signal(path, rate_hz, channel)))
    except UnusableAudio as unusable:
        return Prediction("unsure", reason=unusable.reason)


def segment(
    path: Source, *, rate_hz: float | None = None, segmenter: str = "adaptive", channel: int | None = None
) -> Segmentation:
    """Find S1, systole, S2 and diastole in a file, or in samples at `rate_hz`.

    `segmenter` is "adaptive" or "springer". A silent or very short recording is one span of state 0.
    """
    loaded = load_segmenter(segmenter)
    try:
        return loaded.segment(_signal(path, rate_hz, channel))
    except UnusableAudio as unusable:
        return Segmentation.unusable(len(unusable.signal) / RATE_HZ)


def _signal(source: Source, rate_hz: float | None, channel: int | None) -> Signal:
    if not isinstance(source, str | PathLike):
        return read_samples(source, rate_hz, channel=channel)
    if rate_hz is not None:
        raise PcgError(f"{source}: a file states its own sample rate. Leave out rate_hz.")
    return read_audio(Path(source), channel=channel)


def prediction_of(analysis: Analysis) -> Prediction:
    if math.isnan(analysis.probability):
        return Prediction("unsure", reason=analysis.reason)
    rate_bpm = round(analysis.states.heart_rate_bpm(), 1)
    return Prediction(LABEL_NAMES[analysis.answer], round(analysis.probability, 4), rate_bpm, analysis.reason)
