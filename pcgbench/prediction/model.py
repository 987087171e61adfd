"""A trained model: segmenters, feature blocks, a classifier, and reasons to be unsure."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from pcgbench.features import FeatureBlock, block_values, make_block
from pcgbench.learning.checks import Check, first_failed
from pcgbench.learning.scorers import Scorer, finding_log_odds
from pcgbench.prediction.wording import MEANINGS, REASONS, remarks_on
from pcgbench.segmentation import Segmenter
from pcgbench.states import Segmentation
from pcgbench.types import ABNORMAL, NORMAL, UNSURE, Floats, Signal

FEWEST_CYCLES = 2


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
    """`typical` is each column's median in normal recordings.

    `blocks` are entries as in params.yaml; one with a `segmenter` reads the states of that one of
    `other_segmenters`. A model is unsure by its `gate`, or by its `checks` on `check_columns`.
    `predict` searches a take `by_stretches` only if the file says so, and older files keep their answers.
    """

    segmenter_name: str
    segmenter: Segmenter
    blocks: dict[str, dict[str, Any]]
    columns: list[str]
    classifier: Scorer
    typical: Floats
    gate: Gate | None
    about: dict[str, Any]
    other_segmenters: dict[str, Segmenter] = field(default_factory=dict)
    checks: tuple[Check, ...] = ()
    check_columns: list[str] = field(default_factory=list)
    by_stretches: bool = False

    @cached_property
    def _blocks(self) -> dict[str, FeatureBlock]:
        return {name: make_block(entry) for name, entry in self.blocks.items()}

    @cached_property
    def _names(self) -> dict[str, list[str]]:
        return {name: [f"{name}/{each}" for each in block.names()] for name, block in self._blocks.items()}

    def available_columns(self) -> list[str]:
        return [column for columns in self._names.values() for column in columns]

    def analyse(self, signal: Signal, states: Segmentation | None = None) -> Analysis:
        """Classify one 2 kHz recording as a whole. `states` are those of `segmenter`, if known already."""
        states = states or self.segmenter.segment(signal)
        cycles = len(states.cycles_s())
        if self.checks and not cycles:
            return Analysis(states, UNSURE, REASONS["no_cycle"])
        if not self.checks and cycles < FEWEST_CYCLES:
            return Analysis(states, UNSURE, "only one whole cycle" if cycles else "no heartbeat found")
        by_name = self._values(signal, states, self.blocks)
        features = _row(by_name, self.columns)
        decision = self.classifier(features)
        reason = self._doubt(by_name, decision)
        answer = UNSURE if reason else ABNORMAL if decision[0] > 0 else NORMAL
        findings = {name: _probability(z) for name, z in finding_log_odds(self.classifier, features).items()}
        remarks = remarks_on(states) if self.checks and reason != REASONS["no_heart"] else ()
        return Analysis(states, answer, reason, _probability(decision), features[0], findings, remarks)

    def log_odds(self, signal: Signal, states: Segmentation) -> float:
        """The classifier's alone, which is quicker than `analyse`. NaN without a whole cycle."""
        if not len(states.cycles_s()):
            return float("nan")
        by_name = self._values(signal, states, {column.partition("/")[0] for column in self.columns})
        return float(self.classifier(_row(by_name, self.columns))[0])

    def _values(self, signal: Signal, states: Segmentation, blocks: Iterable[str]) -> dict[str, float]:
        others = {name: segmenter.segment(signal) for name, segmenter in self.other_segmenters.items()}
        by_name: dict[str, float] = {}
        for name in blocks:
            own = others.get(self.blocks[name].get("segmenter", ""), states)
            by_name.update(zip(self._names[name], block_values(self._blocks[name], signal, own), strict=True))
        return by_name

    def _doubt(self, by_name: dict[str, float], decision: Floats) -> str:
        if self.gate:
            quality = _row(by_name, self.gate.columns)
            if np.isnan(quality).any() or _probability(self.gate.scorer(quality)) > self.gate.threshold:
                return "too noisy, or not a heart sound"
        failed = first_failed(self.checks, _row(by_name, self.check_columns), decision)[0]
        return REASONS[self.checks[failed].name] if failed >= 0 else ""

    def drivers(self, analysis: Analysis) -> dict[str, float]:
        """By how much the log-odds would fall if each group of features had its typical normal values."""
        assert analysis.features is not None
        groups = defaultdict(list)
        for index, name in enumerate(self.columns):
            meanings = (meaning for start, meaning in MEANINGS.items() if name.startswith(start))
            groups[next(meanings, name.partition("/")[0])].append(index)
        rows = np.tile(analysis.features, (len(groups) + 1, 1))
        for row, columns in zip(rows[1:], groups.values(), strict=True):
            row[columns] = self.typical[columns]
        log_odds = self.classifier(rows)
        return dict(zip(groups, (log_odds[0] - log_odds[1:]).tolist(), strict=True))


def _row(by_name: dict[str, float], columns: list[str]) -> Floats:
    return np.array([[by_name[name] for name in columns]], dtype=float)


def _probability(log_odds: Floats) -> float:
    return float(0.5 + 0.5 * np.tanh(log_odds[0] / 2))
