"""Training `scorers.Network`, which listens to each stretch of pitch with the same weights. NumPy alone."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from pcgbench.dsp.adamw import Weights, descend
from pcgbench.types import Floats, Ints

_BATCH = 96
_DECAYING = ("entry", "middle", "exit")


@dataclass(frozen=True)
class Training:
    """`members` networks of `hidden` units a layer see the same batches, and their log-odds are averaged.

    `jitter` is the SD of noise on the standardised inputs, and `decay` is AdamW's. A small corpus
    takes fewer `steps`.
    """

    hidden: int = 24
    members: int = 4
    steps: int = 2500
    rate: float = 0.004
    decay: float = 0.3
    jitter: float = 0.5


def initial_weights(
    places: int, inputs: int, outputs: int, settings: Training, rng: np.random.Generator
) -> Weights:
    """The first layer holds the members side by side; in the others they form the first axis."""
    members, hidden = settings.members, settings.hidden
    shapes = {
        "entry": (inputs, members * hidden),
        "entry_bias": (places, 1, members * hidden),
        "middle": (members, 2 * hidden, hidden),
        "middle_bias": (members, 1, hidden),
        "exit": (members, hidden, outputs),
        "exit_bias": (members, 1, outputs),
    }
    return {
        name: rng.normal(0, (name in _DECAYING) * (2 * shape[-2]) ** -0.5, shape).astype(np.float32)
        for name, shape in shapes.items()
    }


def gradients(weights: Weights, X: Floats, targets: Floats) -> Weights:
    """Of the sum of the members' mean cross-entropies. `X` is places by rows by inputs."""
    (places, rows, inputs), (members, hidden, _) = X.shape, weights["exit"].shape
    flat = X.reshape(-1, inputs)
    first = np.maximum((flat @ weights["entry"]).reshape(places, rows, -1) + weights["entry_bias"], 0)
    highest = first.max(axis=0)
    pools = np.stack([first.mean(axis=0), highest]).reshape(2, rows, members, hidden)
    pooled = pools.transpose(2, 1, 0, 3).reshape(members, rows, -1)
    second = np.maximum(pooled @ weights["middle"] + weights["middle_bias"], 0)
    error = (expit(second @ weights["exit"] + weights["exit_bias"]) - targets) / rows
    to_second = error @ weights["exit"].transpose(0, 2, 1) * (second > 0)
    to_pooled = (to_second @ weights["middle"].transpose(0, 2, 1)).reshape(members, rows, 2, hidden)
    to_mean, to_highest = to_pooled.transpose(2, 1, 0, 3).reshape(2, rows, -1)
    to_first = (to_highest * (first == highest) + to_mean / places) * (first > 0)
    return {
        "entry": flat.T @ to_first.reshape(len(flat), -1),
        "entry_bias": to_first.sum(axis=1, keepdims=True),
        "middle": pooled.transpose(0, 2, 1) @ to_second,
        "middle_bias": to_second.sum(axis=1, keepdims=True),
        "exit": second.transpose(0, 2, 1) @ error,
        "exit_bias": error.sum(axis=1, keepdims=True),
    }


def train(
    X: Floats, windows: Ints, targets: Floats, chances: Floats, settings: Training, rng: np.random.Generator
) -> Weights:
    """`windows` has the columns of `X` that each place reads. Rows are drawn by their `chances`."""
    X, targets = X.astype(np.float32), targets.astype(np.float32)
    places, inputs = windows.shape
    weights = initial_weights(places, inputs, targets.shape[1], settings, rng)
    # Drawing fresh noise for each batch would cost more than the step itself.
    noise = settings.jitter * rng.standard_normal((32 * _BATCH, X.shape[1]), dtype=np.float32)
    steps = min(settings.steps, 100 + len(X) // 3)
    batches = iter(rng.choice(len(X), (steps, _BATCH), p=chances))

    def slopes() -> Weights:
        rows = next(batches)
        batch = X[rows] + noise[rng.integers(len(noise) - _BATCH) :][:_BATCH]
        return gradients(weights, np.stack([batch.take(window, axis=1) for window in windows]), targets[rows])

    descend(weights, slopes, steps=steps, rate=settings.rate, decay=dict.fromkeys(_DECAYING, settings.decay))
    return weights
