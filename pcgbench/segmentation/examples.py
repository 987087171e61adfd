"""Annotated recordings to train a segmenter on."""

from collections.abc import Callable
from dataclasses import dataclass

from pcgbench.states import Segmentation
from pcgbench.types import Signal


@dataclass(frozen=True)
class Example:
    """`load` returns the audio at 2 kHz and must pickle, so that a corpus need not fit in memory."""

    load: Callable[[], Signal]
    states: Segmentation
    population: str
