"""`pcgbench.predict` and `pcgbench.segment`, and the work on one recording that the commands share."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from warnings import warn

from numpy.typing import ArrayLike

from pcgbench.errors import PcgError
from pcgbench.inputs.audio.reading import MIN_DURATION_S, UnusableAudio, read_audio, read_samples
from pcgbench.inputs.audio.samples import ARRAY_NAME
from pcgbench.prediction.model import Analysis, Model
from pcgbench.prediction.model_file import load_model
from pcgbench.segmentation import load_segmenter
from pcgbench.states import Segmentation
from pcgbench.types import LABEL_NAMES, RATE_HZ, UNSURE, Signal

Source = str | PathLike[str] | ArrayLike
ModelName = str | PathLike[str] | None

# A fast heart's cycle, and enough on either side to see where it begins and ends.
SHORTEST_CLIP_S = 0.6
_REMEDIES = {"silent": "check the microphone and record again", "too short": "record 10 s or more"}
# Springer's segmenter looks for cycles of 0.5 to 2 s.
_SPRINGER_BPM = (30, 120)


@dataclass(frozen=True)
class Prediction:
    """The verdict on one recording.

    `label` is "normal", "abnormal" or "unsure", and `reason` says why it is unsure and what to do.
    `probability` is that of abnormal, were both classes equally common. It and `heart_rate_bpm` are None if
    no heartbeat was found. So are the probabilities of each murmur, as they are for a model that does not
    tell murmurs apart. `remarks`, such as an uneven rhythm, never enter the label.
    """

    label: str
    probability: float | None = None
    heart_rate_bpm: float | None = None
    reason: str = ""
    systolic_murmur: float | None = None
    diastolic_murmur: float | None = None
    remarks: tuple[str, ...] = ()


def predict(
    path: Source, *, rate_hz: float | None = None, model: ModelName = None, channel: int | None = None
) -> Prediction:
    """Classify one recording: a file, or samples at `rate_hz`. Not a medical device.

    `model` is "murmur" (the default), "robust", or a file from `pcgbench export`. `channel` counts from 1.
    Raises `PcgError` if the recording or the model cannot be read, and warns as the command does.
    """
    loaded = load_model(model)
    warnings = model_warnings(loaded, model)
    try:
        return prediction_of(analyse(loaded, read_source(path, rate_hz, channel, warnings)))
    except UnusableAudio as unusable:
        return Prediction("unsure", reason=worded(loaded, unusable.reason))
    finally:
        _issue(warnings)


def segment(
    path: Source, *, rate_hz: float | None = None, segmenter: str = "adaptive", channel: int | None = None
) -> Segmentation:
    """Find S1, systole, S2 and diastole in a file, or in samples at `rate_hz`.

    `segmenter` is "adaptive" or "springer". A silent or very short recording is one span of state 0.
    """
    loaded = load_segmenter(segmenter)
    warnings: list[str] = []
    try:
        signal = read_source(path, rate_hz, channel, warnings)
        states = loaded.segment(signal)
        name = path if isinstance(path, str | PathLike) else ARRAY_NAME
        warnings += [f"{name}: {doubt}" for doubt in segmentation_doubts(segmenter, signal, states)]
    except UnusableAudio as unusable:
        states = Segmentation.unusable(len(unusable.signal) / RATE_HZ)
        warnings.append(str(unusable))
    _issue(warnings)
    return states


def read_source(source: Source, rate_hz: float | None, channel: int | None, warnings: list[str]) -> Signal:
    if not isinstance(source, str | PathLike):
        return read_samples(source, rate_hz, channel=channel, shortest_s=SHORTEST_CLIP_S, warnings=warnings)
    if rate_hz is not None:
        raise PcgError(f"{source}: a file states its own sample rate. Leave out rate_hz.")
    return read_audio(Path(source), channel=channel, shortest_s=SHORTEST_CLIP_S, warnings=warnings)


def analyse(model: Model, signal: Signal) -> Analysis:
    analysis = model.analyse(signal)
    # Only a model with findings has learned from single cycles, and it gives none if the clip holds no cycle.
    if len(signal) < MIN_DURATION_S * RATE_HZ and not analysis.findings:
        return Analysis(analysis.states, UNSURE, worded(model, "too short"))
    return analysis


def prediction_of(analysis: Analysis) -> Prediction:
    reason = analysis.reason
    if math.isnan(analysis.probability):
        return Prediction("unsure", reason=reason, remarks=analysis.remarks)
    findings = {name: round(value, 4) for name, value in analysis.findings.items()}
    return Prediction(
        LABEL_NAMES[analysis.answer],
        round(analysis.probability, 4),
        round(analysis.states.heart_rate_bpm(), 1),
        reason,
        findings.get("systolic"),
        findings.get("diastolic"),
        analysis.remarks,
    )


def worded(model: Model, reason: str) -> str:
    """The reader's `reason`, with a remedy. Models like `robust` keep the bare words of release 0.1."""
    return f"{reason}: {_REMEDIES[reason]}" if model.checks else reason


def model_warnings(model: Model, name: ModelName) -> list[str]:
    if model.about.get("simulated"):
        return [f"{name} was trained on simulated recordings, and knows no real heart."]
    return []


def segmentation_doubts(segmenter: str, signal: Signal, states: Segmentation) -> list[str]:
    """What the user should know before trusting `states`."""
    if not len(states.cycles_s()):
        return ["no whole heart cycle was found."]
    if segmenter == "springer":
        # It cannot notice by itself, as every second beat of a fast heart is a regular heart too.
        (lowest, highest), found_bpm = _SPRINGER_BPM, states.heart_rate_bpm()
        rate_bpm = load_segmenter("adaptive").segment(signal).heart_rate_bpm()
        if rate_bpm < lowest or rate_bpm > highest:
            return [
                f"the heart rate is about {rate_bpm:.0f} bpm, outside the {lowest} to {highest} bpm of the "
                f"springer segmenter, which gave {found_bpm:.0f}. Use the adaptive segmenter."
            ]
    return []


def _issue(warnings: Iterable[str]) -> None:
    for warning in warnings:
        warn(warning, stacklevel=3)
