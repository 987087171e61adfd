"""One verdict on a whole take, in which the stethoscope may be placed late, moved or put down."""

import math
from collections import Counter
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from pcgbench.dsp.hum import without_hum
from pcgbench.inputs.audio.reading import MIN_DURATION_S, Reading
from pcgbench.prediction.extra_sound import has_extra_sound
from pcgbench.prediction.faults import fault_of
from pcgbench.prediction.model import Analysis, Model
from pcgbench.prediction.stretches import Stretch, find_stretches, joined_states, runs_of
from pcgbench.prediction.wording import REASONS, worded
from pcgbench.states import Segmentation
from pcgbench.types import ABNORMAL, NORMAL, RATE_HZ, UNSURE

Spans = tuple[tuple[float, float], ...]

_WINDOW_S = 4
# A search has many chances of a false alarm, so a murmur in a part needs this much evidence: its log-odds
# times the root of its seconds beyond the first two. That is a probability of 0.92 over 8 s, 0.81 over 20 s.
_SURE, _DOUBTFUL, _UNCOUNTED_S = 6.1, 4.9, 2
# Amid noise or other sounds a part's evidence counts for this much, as a wheeze can outlast several beats.
_AMID_NOISE = 0.6
# The confidence that the segmenter needs in a part of what is no heart as a whole.
_CLEAR = 0.7


@dataclass(frozen=True)
class Take:
    """The `analysis` is of `stretch`. `states` run along the whole take, and the spans are in its seconds."""

    analysis: Analysis
    stretch: Stretch
    states: Segmentation
    usable_s: Spans
    heard_s: Spans


@dataclass(frozen=True)
class _Heard:
    stretch: Stretch
    analysis: Analysis
    weight: float = 1

    @property
    def is_heart(self) -> bool:
        no_heart = self.analysis.reason == REASONS["no_heart"]
        return not no_heart and not math.isnan(self.analysis.probability)

    @property
    def evidence(self) -> float:
        chance = min(self.analysis.probability, 1 - 1e-9)
        seconds = max(_length(self) / RATE_HZ - _UNCOUNTED_S, 0)
        return self.weight * math.log(chance / (1 - chance)) * math.sqrt(seconds)

    def doubted(self) -> "_Heard":
        return replace(self, analysis=replace(self.analysis, answer=UNSURE, reason=REASONS["borderline"]))


def hear(model: Model, reading: Reading) -> Take:
    """The verdict that holds for most of the usable time, unless a murmur is clear in some part."""
    signal = reading.signal
    if not model.by_stretches:
        whole = _heard(model, Stretch(0, signal, model.segmenter.segment(signal)))
        spans = _spans([whole] * whole.is_heart)
        return Take(whole.analysis, whole.stretch, whole.stretch.states, spans, spans)
    cleaned = without_hum(signal)
    stretches = find_stretches(signal if cleaned is None else cleaned, model.segmenter)
    tried = [_heard(model, stretch) for stretch in stretches]
    usable = [
        part for each in tried for part in ([each] if each.is_heart else _hearts_in(model, each.stretch))
    ]
    longest = max(tried, key=_length)
    deciding, heard = _decide(model, usable) if usable else (longest, [])
    analysis, remarks = deciding.analysis, deciding.analysis.remarks
    if fault := fault_of(reading, longest.stretch, analysis, model.segmenter):
        analysis, remarks, heard = replace(analysis, answer=UNSURE, reason=fault), (), []
    elif usable and has_extra_sound(deciding.stretch):
        remarks += ("extra sound",)
    analysis = replace(analysis, remarks=remarks + ("mains hum",) * (cleaned is not None))
    states = joined_states([each.stretch for each in usable or tried], len(signal) / RATE_HZ)
    return Take(analysis, deciding.stretch, states, _spans(usable), _spans(heard))


def _heard(model: Model, stretch: Stretch, weight: float = 1) -> _Heard:
    analysis = model.analyse(stretch.signal, stretch.states)
    # Only a model with findings has learned from single cycles, and it gives none if the clip holds no cycle.
    if len(stretch.signal) < MIN_DURATION_S * RATE_HZ and not analysis.findings:
        analysis = Analysis(analysis.states, UNSURE, worded("too short", bool(model.checks)))
    return _Heard(stretch, analysis, weight)


def _decide(model: Model, usable: list[_Heard]) -> tuple[_Heard, list[_Heard]]:
    """What gives the verdict its figures, and all that it rests on."""
    lengths: Counter[int] = Counter()
    for each in usable:
        lengths[each.analysis.answer] += _length(each)
    agreeing = [each for each in usable if each.analysis.answer == lengths.most_common(1)[0][0]]
    main = max(agreeing, key=_length)
    murmurs = [murmur for each in usable for murmur in _murmurs_in(model, each)]
    sure = [murmur for murmur in murmurs if murmur.evidence >= _SURE]
    if main.analysis.answer == ABNORMAL:
        return main, sure or agreeing
    clearest = max(murmurs, key=lambda murmur: murmur.evidence, default=None)
    if clearest and sure:
        return clearest, sure
    if clearest and clearest.evidence >= _DOUBTFUL and main.analysis.answer == NORMAL:
        return clearest.doubted(), [clearest]
    return main, agreeing


def _murmurs_in(model: Model, heard: _Heard) -> list[_Heard]:
    """Each run of windows that lean to a murmur, if the model calls it abnormal as a whole."""
    edges = _edges(heard.stretch)
    windows = [heard.stretch.part(*span) for span in pairwise(edges)]
    leaning = np.array([model.log_odds(window.signal, window.states) > 0 for window in windows])
    weight = _AMID_NOISE if heard.analysis.answer == UNSURE else heard.weight
    parts = (heard.stretch.part(*span) for span in edges[runs_of(leaning)])
    runs = [heard] if leaning.all() else [_heard(model, part, weight) for part in parts]
    return [run for run in runs if run.analysis.answer == ABNORMAL]


def _hearts_in(model: Model, stretch: Stretch) -> list[_Heard]:
    """Voices and handling can keep the segmenter going, and so hide a heart that is clear for a while."""
    edges = _edges(stretch)
    if len(edges) <= 4:
        return []
    clear = np.array([_heard(model, stretch.part(*s, model.segmenter)).is_heart for s in pairwise(edges)])
    parts = [stretch.part(edges[i], edges[j], model.segmenter) for i, j in runs_of(clear) if j - i > 1]
    parts = [part for part in parts if part.states.confidence >= _CLEAR]
    hearts = [each for part in parts if (each := _heard(model, part, _AMID_NOISE)).is_heart]
    return [h.doubted() if h.analysis.answer == ABNORMAL and h.evidence < _SURE else h for h in hearts]


def _edges(stretch: Stretch) -> np.ndarray:
    count = max(1, round(len(stretch.signal) / (_WINDOW_S * RATE_HZ)))
    return np.linspace(0, len(stretch.signal), count + 1).astype(int)


def _length(heard: _Heard) -> int:
    return len(heard.stretch.signal)


def _spans(parts: list[_Heard]) -> Spans:
    spans = (part.stretch.span_s for part in parts)
    return tuple((round(float(start), 1), round(float(end), 1)) for start, end in spans)
