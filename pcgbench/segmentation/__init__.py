"""Finding S1, systole, S2 and diastole in a recording. See docs/segmentation.md."""

import importlib
from collections.abc import Sequence
from pathlib import Path
from types import ModuleType
from typing import Any, Protocol

from pcgbench.errors import PcgError
from pcgbench.segmentation.examples import Example
from pcgbench.segmentation.weights import SHIPPED_FOLDER
from pcgbench.states import Segmentation
from pcgbench.types import Signal

__all__ = ["SEGMENTERS", "Example", "Segmenter", "load_segmenter", "train_held_out", "train_segmenter"]

SEGMENTERS = ("springer", "adaptive")


class Segmenter(Protocol):
    """A trained segmenter. It pickles, so it can be sent to worker processes."""

    def segment(self, signal: Signal) -> Segmentation:
        """The states of a recording at 2 kHz, or `Segmentation.unusable` if none can be told."""

    def save(self, path: Path) -> None:
        """Write the weights for `load_segmenter`."""


def load_segmenter(name: str, path: Path | None = None) -> Segmenter:
    """The segmenter saved at `path`, or else the one that ships with the package."""
    return _module(name).load(SHIPPED_FOLDER / f"{name}.npz" if path is None else path)


def train_segmenter(name: str, examples: Sequence[Example], *, seed: int, **settings: Any) -> Segmenter:
    """Fit a segmenter to annotated recordings."""
    return _module(name).train(examples, seed=seed, **settings)


def train_held_out(examples: Sequence[Example], *, seed: int, **settings: Any) -> dict[str | None, Segmenter]:
    """An `adaptive` segmenter trained without each population, and under None one trained on all."""
    return _module("adaptive").train_held_out(examples, seed=seed, **settings)


def _module(name: str) -> ModuleType:
    if name not in SEGMENTERS:
        raise PcgError(f"There is no segmenter {name!r}. Choose one of: {', '.join(SEGMENTERS)}.")
    return importlib.import_module(f"{__name__}.{name}")
