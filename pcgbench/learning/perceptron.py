"""Training a small network with one hidden layer and several yes-or-no outputs, with NumPy alone."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from pcgbench.types import Floats

_BATCH = 128


@dataclass(frozen=True)
class Training:
    """`members` networks of `hidden` units each see the same batches, and their log-odds are averaged.

    `jitter` is the SD of noise on the standardised inputs; `decay` is AdamW's.
    """

    hidden: int = 24
    members: int = 4
    steps: int = 2500
    rate: float = 0.003
    decay: float = 0.3
    jitter: float = 0.3


def gradients(weights: list[Floats], X: Floats, targets: Floats, counts: Floats) -> list[Floats]:
    """Of each member's mean cross-entropy, in which each target counts as `counts` says."""
    entry, entry_bias, exit_, exit_bias = weights
    members, hidden, _ = exit_.shape
    active = np.maximum(X @ entry + entry_bias, 0).reshape(len(X), members, hidden).transpose(1, 0, 2)
    error = (expit(active @ exit_ + exit_bias) - targets) * counts / len(X)
    back = ((error @ exit_.transpose(0, 2, 1)) * (active > 0)).transpose(1, 0, 2).reshape(len(X), -1)
    return [X.T @ back, back.sum(axis=0), active.transpose(0, 2, 1) @ error, error.sum(axis=1, keepdims=True)]


def train(
    X: Floats, targets: Floats, counts: Floats, chances: Floats, settings: Training, rng: np.random.Generator
) -> tuple[Floats, Floats, Floats, Floats]:
    """The weights and biases of both layers, the members side by side. Rows are drawn by their `chances`."""
    X, targets, counts = (array.astype(np.float32) for array in (X, targets, counts))
    members, width, outputs = settings.members, settings.members * settings.hidden, targets.shape[1]
    weights: list[Floats] = [
        array.astype(np.float32)
        for array in (
            rng.normal(0, X.shape[1] ** -0.5, (X.shape[1], width)),
            np.zeros(width),
            rng.normal(0, settings.hidden**-0.5, (members, settings.hidden, outputs)),
            np.zeros((members, 1, outputs)),
        )
    ]
    means, squares = ([np.zeros_like(array) for array in weights] for _ in range(2))
    # Drawing fresh noise for each batch would cost more than the step itself.
    noise = settings.jitter * rng.standard_normal((32 * _BATCH, X.shape[1]), dtype=np.float32)
    for step, rows in enumerate(rng.choice(len(X), (settings.steps, _BATCH), p=chances / chances.sum())):
        start = rng.integers(len(noise) - _BATCH)
        slopes = gradients(weights, X[rows] + noise[start : start + _BATCH], targets[rows], counts[rows])
        rate = settings.rate * min((step + 1) / 50, 1 - step / settings.steps)
        unbiased = (1 - 0.99 ** (step + 1)) ** 0.5 / (1 - 0.9 ** (step + 1))
        for index, (array, slope, mean, square) in enumerate(
            zip(weights, slopes, means, squares, strict=True)
        ):
            mean += 0.1 * (slope - mean)
            square += 0.01 * (slope * slope + 1e-16 - square)
            if index % 2 == 0:
                array *= 1 - rate * settings.decay
            array -= rate * unbiased * mean / np.sqrt(square)
    entry, entry_bias, exit_, exit_bias = (array.astype(float) for array in weights)
    return entry, entry_bias, exit_.reshape(width, outputs) / members, exit_bias.mean(axis=(0, 1))
