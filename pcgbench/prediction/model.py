"""A trained model: a segmenter, feature blocks, a classifier and a quality gate."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from pcgbench.features import FeatureBlock, make_block
from pcgbench.learning.scorers import Scorer
from pcgbench.segmentation import Segmenter
from pcgbench.states import Segmentation
from pcgbench.types import ABNORMAL, NORMAL, UNSURE, Floats, Signal

FEWEST_CYCLES = 2
# Plain words for what a group of columns measures, by the start of their names.
_MEANINGS = {
    "contrasts/systole": "sound in systole (murmur)",
    "contrasts/diastole": "sound in diastole (murmur)",
    "contrasts/faint": "faint heart sounds",
    "beat_dtw/cycle": "cycles differ",
    "beat_dtw/s1": "S1 varies",
    "beat_dtw/s2": "S2 varies",
    "beat_dtw/systole": "systole varies",
    "beat_dtw/diastole": "diastole varies",
    "rhythm/rate": "allowance for a fast heart",
    "rhythm/": "uneven rhythm",
}


@dataclass(frozen=True)
class Gate:
    """Unsure where `scorer` puts the probability of noise above `threshold`."""

    columns: list[str]
    scorer: Scorer
    threshold: float


@dataclass(frozen=True)
class Analysis:
    """`probability` is NaN, and `features` None, where too few cycles were found.

    `findings` holds the probability of `systolic` and of `diastolic` murmur, if the model tells them apart.
    `remarks` are what else was noticed, and never enter the answer.
    """

    states: Segmentation
    answer: int
    reason: str = ""
    probability: float = float("nan")
    features: Floats | None = None
    findings: dict[str, float] = field(default_factory=dict)
    remarks: tuple[str, ...] = ()


@dataclass(frozen=True)
class Model:
    """`blocks` are entries as in params.yaml. `typical` is each column's median in normal recordings."""

    segmenter_name: str
    segmenter: Segmenter
    blocks: dict[str, dict[str, Any]]
    columns: list[str]
    classifier: Scorer
    typical: Floats
    gate: Gate | None
    about: dict[str, Any]

    @cached_property
    def _blocks(self) -> dict[str, FeatureBlock]:
        return {name: make_block(entry) for name, entry in self.blocks.items()}

    def available_columns(self) -> list[str]:
        return [f"{name}/{column}" for name, block in self._blocks.items() for column in block.names()]

    def analyse(self, signal: Signal) -> Analysis:
        """Classify one 2 kHz recording, from that recording alone."""
        states = self.segmenter.segment(signal)
        if len(states.cycles_s()) < FEWEST_CYCLES:
            return Analysis(
                states, UNSURE, "no heartbeat found" if not len(states.cycles_s()) else "only one whole cycle"
            )
        # Rounded as the training features were.
        values = np.concatenate([block(signal, states) for block in self._blocks.values()]).astype(np.float32)
        by_name = dict(
            zip(self.available_columns(), np.where(np.isfinite(values), values, np.nan), strict=True)
        )
        features = np.array([by_name[name] for name in self.columns], dtype=float)
        probability = _probability(self.classifier, features)
        if self.gate:
            quality = np.array([by_name[name] for name in self.gate.columns], dtype=float)
            if np.isnan(quality).any() or _probability(self.gate.scorer, quality) > self.gate.threshold:
                return Analysis(states, UNSURE, "too noisy, or not a heart sound", probability, features)
        return Analysis(states, ABNORMAL if probability > 0.5 else NORMAL, "", probability, features)

    def drivers(self, analysis: Analysis) -> dict[str, float]:
        """By how much the log-odds would fall if each group of features had its typical normal values."""
        assert analysis.features is not None
        groups = defaultdict(list)
        for index, name in enumerate(self.columns):
            meanings = (meaning for start, meaning in _MEANINGS.items() if name.startswith(start))
            groups[next(meanings, name.partition("/")[0])].append(index)
        rows = np.tile(analysis.features, (len(groups) + 1, 1))
        for row, columns in zip(rows[1:], groups.values(), strict=True):
            row[columns] = self.typical[columns]
        log_odds = self.classifier(rows)
        return dict(zip(groups, (log_odds[0] - log_odds[1:]).tolist(), strict=True))


def _probability(scorer: Scorer, features: Floats) -> float:
    return float(0.5 + 0.5 * np.tanh(scorer(features[None])[0] / 2))
