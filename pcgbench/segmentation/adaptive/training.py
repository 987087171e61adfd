"""Fitting the network of the adaptive segmenter."""

import zlib
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from pcgbench.errors import PcgError
from pcgbench.segmentation.adaptive import network
from pcgbench.segmentation.adaptive.bands import FRAME_HZ, INPUTS
from pcgbench.segmentation.adaptive.clips import make_clip
from pcgbench.segmentation.adaptive.model import AdaptiveSegmenter
from pcgbench.segmentation.adaptive.settings import Settings
from pcgbench.segmentation.examples import Example
from pcgbench.types import Floats, Ints

Clip = tuple[Floats, Ints]

_WINDOW = 5 * FRAME_HZ


def train(examples: Sequence[Example], *, seed: int, **settings: Any) -> AdaptiveSegmenter:
    """Fit to all of `examples`. The `settings` are the fields of `Settings`."""
    return _train(examples, [None], seed, Settings(**settings))[None]


def train_held_out(
    examples: Sequence[Example], *, seed: int, **settings: Any
) -> dict[str | None, AdaptiveSegmenter]:
    """Under each population, what `train` gives without it; under None, what it gives with all."""
    populations = sorted({example.population for example in examples})
    return _train(
        examples, [None, *(populations if len(populations) > 1 else [])], seed, Settings(**settings)
    )


def _train(
    examples: Sequence[Example], held_out: Sequence[str | None], seed: int, settings: Settings
) -> dict[str | None, AdaptiveSegmenter]:
    from pcgbench.parallel import parallel_map

    fit = partial(_fit, _clips(examples, seed, settings), seed, settings)
    return dict(zip(held_out, parallel_map(fit, held_out, title="Networks"), strict=True))


def _clips(examples: Sequence[Example], seed: int, settings: Settings) -> dict[str, list[Clip]]:
    """Each population's clips, which depend on no other population."""
    from pcgbench.parallel import parallel_map

    orders = []
    for population in sorted({example.population for example in examples}):
        members = [example for example in examples if example.population == population]
        key = [seed, zlib.crc32(population.encode())]
        total = round(settings.clips * np.sqrt(len(members)))
        counts = np.bincount(np.resize(np.random.default_rng(key).permutation(len(members)), total))
        orders += [(members[index], count, [*key, index + 1]) for index, count in enumerate(counts) if count]
    if not orders:
        raise PcgError("The segmenter has nothing to train on. Give it recordings with annotated states.")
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
    means = {name: np.zeros_like(array) for name, array in weights.items()}
    squares = {name: np.zeros_like(array) for name, array in weights.items()}
    for step in range(1, settings.steps + 1):
        _, slopes = network.gradients(weights, *_batch(pool, settings.batch, rng))
        rate = settings.learning_rate * min(step / 50, 1.0, 1.4 * (1 - (step - 1) / settings.steps))
        for name, slope in slopes.items():
            means[name] += 0.1 * (slope - means[name])
            if name == "kernels":
                weights[name] *= 1 - rate * 0.02
                weights[name] -= rate * _orthogonal(0.9 * means[name] + 0.1 * slope)
            else:
                squares[name] += 0.01 * (slope**2 - squares[name])
                weights[name] -= 0.4 * rate * means[name] / (np.sqrt(squares[name] / (1 - 0.99**step)) + 1e-8)
    return AdaptiveSegmenter(weights)


def _batch(pool: Sequence[Clip], size: int, rng: np.random.Generator) -> Clip:
    """Windows from random clips. A clip that is too short is followed by another."""
    inputs = np.empty((_WINDOW, size, INPUTS), dtype=np.float32)
    states = np.empty((_WINDOW, size), dtype=np.int8)
    for column in range(size):
        filled = 0
        while filled < _WINDOW:
            clip_inputs, clip_states = pool[rng.integers(len(pool))]
            count = min(len(clip_states), _WINDOW - filled)
            start = rng.integers(len(clip_states) - count + 1)
            inputs[filled : filled + count, column] = clip_inputs[start : start + count]
            states[filled : filled + count, column] = clip_states[start : start + count]
            filled += count
    return inputs, states


def _orthogonal(kernels: Floats) -> Floats:
    """Each layer's matrix with its singular values brought near 1, by Newton-Schulz iteration."""
    matrices = kernels.reshape(len(kernels), -1, kernels.shape[-1])
    matrices = matrices / (np.linalg.norm(matrices, axis=(1, 2), keepdims=True) + 1e-12)
    for _ in range(5):
        gram = matrices.transpose(0, 2, 1) @ matrices
        matrices = 3.4445 * matrices + matrices @ (2.0315 * gram @ gram - 4.775 * gram)
    return matrices.reshape(kernels.shape)
