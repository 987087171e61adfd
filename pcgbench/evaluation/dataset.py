"""The feature columns and labels that one method is fitted to."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from pcgbench.types import Floats, Ints, Mask, is_scored

if TYPE_CHECKING:
    from pcgbench.features.inter_dtw import Beats


@dataclass(frozen=True)
class Dataset:
    """One row per recording, followed by any training copies.

    `own` holds the unsure rule's columns. `source` is the recording that a row came from: itself, for a
    real one. `kind` is that of a copy, and "real" otherwise. `population` indexes `populations`.
    """

    values: Floats
    names: list[str]
    own: Floats
    own_names: list[str]
    label: Ints
    clean: Mask
    population: Ints
    source: Ints
    kind: np.ndarray
    beats: "Beats | None" = None
    populations: np.ndarray = field(default_factory=lambda: np.array([]))

    def with_copies(self, rows: Ints) -> Ints:
        """`rows` and their copies, each as often as `rows` names it."""
        return np.arange(len(self.source)).repeat(np.bincount(rows, minlength=len(self.source))[self.source])

    def scored(self, rows: Ints) -> Ints:
        return rows[is_scored(self.label[rows])]

    def with_templates(self, train: Ints, **settings: Any) -> "Dataset":
        """With inter-DTW columns added, for templates drawn from `train` alone."""
        assert self.beats is not None
        train = self.scored(train)
        templates = self.beats.templates(train, self.label[train], **settings)
        names = [f"inter_dtw/{index}_{stat}" for index in range(len(templates)) for stat in ("mean", "sd")]
        values = np.hstack([self.values, self.beats.features(templates)])
        return replace(self, values=values, names=self.names + names)
