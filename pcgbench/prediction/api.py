"""`pcgbench.predict` and its kin, and the work on one recording that the commands share."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache
from os import PathLike
from warnings import warn

from numpy.typing import ArrayLike

from pcgbench.dsp.hum import without_hum
from pcgbench.inputs.audio.reading import Reading, UnusableAudio, read_source
from pcgbench.inputs.audio.samples import ARRAY_NAME
from pcgbench.prediction.model import Model
from pcgbench.prediction.model_file import SHIPPED_MODELS, load_model
from pcgbench.prediction.stretches import find_stretches, joined_states
from pcgbench.prediction.takes import Spans, Take, hear
from pcgbench.prediction.wording import worded
from pcgbench.segmentation import Segmenter, load_segmenter
from pcgbench.states import Segmentation
from pcgbench.types import LABEL_NAMES, RATE_HZ

Source = str | PathLike[str] | ArrayLike
ModelName = str | PathLike[str] | None

# Springer's segmenter looks for cycles of 0.5 to 2 s.
_SPRINGER_BPM = (30, 120)
# Loading takes a third as long as a verdict, and the shipped files do not change.
_shipped = cache(load_model)


@dataclass(frozen=True)
class Prediction:
    """The verdict on one recording.

    Attributes:
        label: "normal", "abnormal" or "unsure".
        probability: That of abnormal, were both classes equally common. None if no heartbeat was found.
        heart_rate_bpm: From the median cycle. None if no heartbeat was found.
        reason: Why it is unsure and, after a colon, what to do. Otherwise empty.
        systolic_murmur: Its probability. None too for a model that does not tell murmurs apart.
        diastolic_murmur: The same for diastole.
        remarks: Such as "uneven rhythm", "extra sound" and "mains hum". They never enter the label.
        heard_s: The start and end, in seconds, of each stretch that the verdict rests on.
    """

    label: str
    probability: float | None = None
    heart_rate_bpm: float | None = None
    reason: str = ""
    systolic_murmur: float | None = None
    diastolic_murmur: float | None = None
    remarks: tuple[str, ...] = ()
    heard_s: Spans = ()


def predict(
    path: Source, *, rate_hz: float | None = None, model: ModelName = None, channel: int | None = None
) -> Prediction:
    """Classify one recording, and warn as the command does. Not a medical device.

    Args:
        path: An audio file, or samples at any scale. Of two axes, the shorter holds the channels.
        rate_hz: The sample rate. Needed for samples; a file states its own.
        model: "murmur" (the default), "robust", or a file from `pcgbench export`.
        channel: The one with the heart sound, counted from 1. By default it is found by listening.

    Raises:
        PcgError: The recording or the model cannot be read.
    """
    loaded = _shipped(model) if model in (None, *SHIPPED_MODELS) else load_model(model)
    warnings = model_warnings(loaded, model)
    try:
        return prediction_of(hear(loaded, read_source(path, rate_hz, channel, warnings)))
    except UnusableAudio as unusable:
        return Prediction("unsure", reason=worded(unusable.reason, bool(loaded.checks)))
    finally:
        _issue(warnings)


def usable_stretches(path: Source, *, rate_hz: float | None = None, channel: int | None = None) -> Spans:
    """The start and end, in seconds, of each stretch in which the `murmur` model hears a heart.

    Args:
        path: An audio file, or samples, as for `predict`.
        rate_hz: The sample rate of samples.
        channel: The one with the heart sound, counted from 1.
    """
    warnings: list[str] = []
    try:
        return hear(_shipped(None), read_source(path, rate_hz, channel, warnings)).usable_s
    except UnusableAudio:
        return ()
    finally:
        _issue(warnings)


def segment(
    path: Source, *, rate_hz: float | None = None, segmenter: str = "adaptive", channel: int | None = None
) -> Segmentation:
    """Find S1, systole, S2 and diastole. Where there is no heartbeat, the state is 0.

    Args:
        path: An audio file, or samples, as for `predict`.
        rate_hz: The sample rate of samples.
        segmenter: "adaptive", or "springer" for that of the papers.
        channel: The one with the heart sound, counted from 1.
    """
    loaded = load_segmenter(segmenter)
    warnings: list[str] = []
    try:
        states, doubts = segmented(segmenter, loaded, read_source(path, rate_hz, channel, warnings))
        warnings += [f"{path if isinstance(path, str | PathLike) else ARRAY_NAME}: {each}" for each in doubts]
    except UnusableAudio as unusable:
        states = Segmentation.unusable(len(unusable.signal) / RATE_HZ)
        warnings.append(str(unusable))
    _issue(warnings)
    return states


def prediction_of(take: Take) -> Prediction:
    analysis = take.analysis
    if math.isnan(analysis.probability):
        return Prediction("unsure", reason=analysis.reason, remarks=analysis.remarks)
    findings = {name: round(value, 4) for name, value in analysis.findings.items()}
    return Prediction(
        LABEL_NAMES[analysis.answer],
        round(analysis.probability, 4),
        round(analysis.states.heart_rate_bpm(), 1),
        analysis.reason,
        findings.get("systolic"),
        findings.get("diastolic"),
        analysis.remarks,
        take.heard_s,
    )


def model_warnings(model: Model, name: ModelName) -> list[str]:
    if model.about.get("simulated"):
        return [f"{name} was trained on simulated recordings, and knows no real heart."]
    return []


def segmented(name: str, segmenter: Segmenter, reading: Reading) -> tuple[Segmentation, list[str]]:
    """The states along a take, and what the user should know before trusting them."""
    cleaned, duration_s = without_hum(reading.signal), len(reading.signal) / RATE_HZ
    # Springer's segmenter has no state for noise, and takes every second beat of a fast heart for a slow one.
    adaptive = segmenter if name == "adaptive" else load_segmenter("adaptive")
    stretches = find_stretches(reading.signal if cleaned is None else cleaned, adaptive)
    states = joined_states(stretches, duration_s)
    (lowest, highest), rate_bpm = _SPRINGER_BPM, states.heart_rate_bpm()
    if segmenter is not adaptive:
        stretches = [replace(each, states=segmenter.segment(each.signal)) for each in stretches]
        states = joined_states(stretches, duration_s)
    if not len(states.cycles_s()):
        return states, ["no whole heart cycle was found."]
    if name == "springer" and (rate_bpm < lowest or rate_bpm > highest):
        return states, [
            f"the heart rate is about {rate_bpm:.0f} bpm, outside the {lowest} to {highest} bpm of the "
            f"springer segmenter, which gave {states.heart_rate_bpm():.0f}. Use the adaptive segmenter."
        ]
    return states, []


def _issue(warnings: Iterable[str]) -> None:
    for warning in warnings:
        warn(warning, stacklevel=3)
