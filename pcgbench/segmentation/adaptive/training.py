"""Fitting the network of the adaptive segmenter."""

import zlib
from collections.abc import Sequence
from dataclasses import fields
from functools import partial
from typing import Any

import numpy as np

from pcgbench.dsp.adamw import Weights, descend
from pcgbench.errors import PcgError
from pcgbench.parallel import parallel_map
from pcgbench.segmentation.adaptive import network
from pcgbench.segmentation.adaptive.bands import FRAME_HZ, INPUTS
from pcgbench.segmentation.adaptive.clips import make_clip
from pcgbench.segmentation.adaptive.model import SHORTEST_S, AdaptiveSegmenter
from pcgbench.segmentation.adaptive.settings import Settings
from pcgbench.segmentation.examples import Example
from pcgbench.states import NOISE
from pcgbench.types import Floats, Ints

Clip = tuple[Floats, Ints]

_WINDOW = 5 * FRAME_HZ
_BATCH = 8
_DECAY = {"kernels": 0.2}


def train(examples: Sequence[Example], *, seed: int, **settings: Any) -> AdaptiveSegmenter:
    """Fit to all of `examples`. The `settings` are the fields of `Settings`."""
    return _train(examples, seed, _checked(settings), hold_out=False)[None]


def train_held_out(
    examples: Sequence[Example], *, seed: int, **settings: Any
) -> dict[str | None, AdaptiveSegmenter]:
    """Under None, what `train` gives; under each of two or more populations, what it gives without that."""
    return _train(examples, seed, _checked(settings), hold_out=True)


def _checked(settings: dict[str, Any]) -> Settings:
    known = [field.name for field in fields(Settings)]
    for name in settings:
        if name not in known:
            raise PcgError(f"The adaptive segmenter has no setting {name!r}. It has: {', '.join(known)}.")
    checked = Settings(**settings)
    if min(checked.clips, checked.channels, checked.steps) < 1:
        raise PcgError("The adaptive segmenter needs clips, channels and steps of at least 1.")
    return checked


def _train(
    examples: Sequence[Example], seed: int, settings: Settings, *, hold_out: bool
) -> dict[str | None, AdaptiveSegmenter]:
    usable = [
        example
        for example in examples
        if example.states.bounds_s[-1] >= SHORTEST_S and (example.states.states != NOISE).any()
    ]
    if not usable:
        raise PcgError("The segmenter has nothing to train on. Give it recordings with annotated states.")
    clips = _clips(usable, seed, settings)
    populations = sorted({example.population for example in examples})
    held_out = [None, *(name for name in populations if hold_out and set(clips) != {name})]
    models = parallel_map(partial(_fit, clips, seed, settings), held_out, title="Networks")
    return dict(zip(held_out, models, strict=True))


def _clips(examples: Sequence[Example], seed: int, settings: Settings) -> dict[str, list[Clip]]:
    """Each population's clips, which depend on no other population."""
    orders = []
    for population in sorted({example.population for example in examples}):
        members = [example for example in examples if example.population == population]
        key = [seed, zlib.crc32(population.encode())]
        # The root keeps the largest population from deciding what a heart sounds like.
        total = round(settings.clips * np.sqrt(len(members)))
        counts = np.bincount(np.resize(np.random.default_rng(key).permutation(len(members)), total))
        orders += [(members[index], count, [*key, index + 1]) for index, count in enumerate(counts) if count]
    clips: dict[str, list[Clip]] = {}
    made = parallel_map(partial(_clips_of, settings), orders, title="Clips")
    for (example, _, _), own in zip(orders, made, strict=True):
        clips.setdefault(example.population, []).extend(own)
    return clips


def _clips_of(settings: Settings, order: tuple[Example, int, list[int]]) -> list[Clip]:
    example, count, key = order
    signal, rng = example.load(), np.random.default_rng(key)
    return [make_clip(signal, example.states, rng, settings) for _ in range(count)]


def _fit(
    clips: dict[str, list[Clip]], seed: int, settings: Settings, held_out: str | None
) -> AdaptiveSegmenter:
    rng = np.random.default_rng(seed)
    pool = [clip for population, own in clips.items() if population != held_out for clip in own]
    weights = network.initial_weights(INPUTS, settings.channels, rng)

    def slopes() -> Weights:
        inputs, states = _batch(pool, rng)
        # How far sounds stand out in each band differs between stethoscopes, so it must not be relied on.
        inputs *= np.tile(rng.lognormal(0, settings.contrast_spread, (_BATCH, INPUTS // 2)), 2).astype("f")
        return network.gradients(weights, inputs, states)[1]

    descend(weights, slopes, steps=settings.steps, rate=settings.learning_rate, decay=_DECAY)
    return AdaptiveSegmenter(weights, settings.loudness_weight, settings.own_sounds_weight)


def _batch(pool: list[Clip], rng: np.random.Generator) -> Clip:
    """Windows from random clips. A clip that is too short is followed by another."""
    inputs = np.empty((_WINDOW, _BATCH, INPUTS), dtype=np.float32)
    states = np.empty((_WINDOW, _BATCH), dtype=np.int8)
    for column in range(_BATCH):
        filled = 0
        while filled < _WINDOW:
            clip_inputs, clip_states = pool[int(rng.integers(len(pool)))]
            count = min(len(clip_states), _WINDOW - filled)
            start = rng.integers(len(clip_states) - count + 1)
            inputs[filled : filled + count, column] = clip_inputs[start : start + count]
            states[filled : filled + count, column] = clip_states[start : start + count]
            filled += count
    return inputs, states
