"""The settings of a method: one file from each of conf/features, conf/model and the other parts."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from omegaconf import MISSING

from pcgbench.storage.settings import typed

# Not a cached block: one column per population, for the baseline that never listens.
POPULATION = "population"


@dataclass
class Features:
    name: str = MISSING
    columns: list[str] = field(default_factory=list)
    templates: dict[str, Any] | None = None


@dataclass
class Augment:
    name: str = MISSING
    kinds: list[str] = field(default_factory=list)
    set: str | None = None


@dataclass
class Step:
    """`estimator` is what Hydra's `instantiate` takes, or None to pass the values through."""

    name: str = MISSING
    estimator: Any = None


@dataclass
class ModelStep(Step):
    method: Any = None
    grid: Any = None
    thresholds: list[float] | None = None


@dataclass
class Unsure:
    name: str = MISSING
    rule: dict[str, Any] = MISSING


PARTS = {
    "features": Features,
    "augment": Augment,
    "scale": Step,
    "select": Step,
    "balance": Step,
    "model": ModelStep,
    "unsure": Unsure,
}


@dataclass
class MethodSettings:
    """`written` is all of it as it was composed, a user's own keys included. Runs and models store that."""

    features: Features = MISSING
    augment: Augment = MISSING
    scale: Step = MISSING
    select: Step = MISSING
    balance: Step = MISSING
    model: ModelStep = MISSING
    unsure: Unsure = MISSING
    name: str | None = None
    seed: int = 0
    seeds: dict[str, int] = field(default_factory=dict)
    repeats: dict[str, int | None] = field(default_factory=dict)
    written: Any = None

    @classmethod
    def of(cls, written: Mapping[str, Any]) -> "MethodSettings":
        parts = {
            part: {key.name: written[part][key.name] for key in fields(kind) if key.name in written[part]}
            for part, kind in PARTS.items()
        }
        settings = typed(cls, {**written, **parts}, "The method's settings")
        settings.written = dict(written)
        return settings

    @property
    def reads_audio(self) -> bool:
        return self.model.method is not None

    @property
    def own_columns(self) -> list[str]:
        """Those that the unsure rule reads, and the classifier does not."""
        return self.unsure.rule.get("columns", [])

    @property
    def blocks(self) -> list[str]:
        """The cached blocks that it reads."""
        return [] if self.reads_audio else blocks_in([*self.features.columns, *self.own_columns])


def blocks_in(patterns: list[str]) -> list[str]:
    """The cached blocks that column patterns such as `interval` or `mfcc/s1_*` name."""
    return [block for block in dict.fromkeys(p.partition("/")[0] for p in patterns) if block != POPULATION]
