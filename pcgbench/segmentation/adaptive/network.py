"""A residual network of dilated convolutions that gives each frame a probability per state.

Arrays are time by batch by channel, so that a shift in time is a contiguous slice.
"""

from collections.abc import Sequence

import numpy as np

from pcgbench.dsp.adamw import Weights
from pcgbench.types import Floats, Ints

STATES = 5
DILATIONS = (1, 2, 4, 8, 16, 32, 1)


def shapes(inputs: int, channels: int) -> dict[str, tuple[int, ...]]:
    """The name and shape of each array of weights."""
    return {
        "entry": (inputs, channels),
        "kernels": (len(DILATIONS), 3, channels, channels),
        "biases": (len(DILATIONS), channels),
        "exit": (channels, STATES),
        "exit_bias": (STATES,),
    }


def initial_weights(inputs: int, channels: int, rng: np.random.Generator) -> Weights:
    """Small enough that each layer starts near the identity."""
    spreads = {"entry": inputs**-0.5, "kernels": 0.5 * (3 * channels) ** -0.5, "exit": 0.02}
    return {
        name: rng.normal(0, spreads.get(name, 0), shape).astype(np.float32)
        for name, shape in shapes(inputs, channels).items()
    }


def log_probabilities(weights: Weights, inputs: Floats) -> Floats:
    """Frames by states, for the frames of one recording."""
    hidden = inputs @ weights["entry"]
    for layer, dilation in enumerate(DILATIONS):
        hidden += _activation(weights, layer, hidden, dilation)
    return _log_softmax(weights, hidden).T


def gradients(weights: Weights, inputs: Floats, states: Ints) -> tuple[float, Weights]:
    """The mean cross-entropy of a batch, and its gradient."""
    batch = inputs.shape[1]
    flat = inputs.reshape(-1, inputs.shape[2])
    hidden: list[Floats] = [flat @ weights["entry"]]
    active = []
    for layer, dilation in enumerate(DILATIONS):
        activation = _activation(weights, layer, hidden[-1], dilation * batch)
        active.append(activation > 0)
        activation += hidden[-1]
        hidden.append(activation)
    log_output = _log_softmax(weights, hidden[-1])
    truth = states.ravel() == np.arange(STATES)[:, None]
    error = (np.exp(log_output) - truth) / len(flat)

    slopes = {name: np.empty_like(array) for name, array in weights.items()}
    slopes["exit"], slopes["exit_bias"] = (error @ hidden[-1]).T, error.sum(axis=1)
    back, ones = error.T @ weights["exit"].T, np.ones(len(flat), dtype=flat.dtype)
    for layer in reversed(range(len(DILATIONS))):
        inner = back * active[layer]
        slopes["biases"][layer] = ones @ inner
        for tap, (source, target) in enumerate(_taps(DILATIONS[layer] * batch)):
            slopes["kernels"][layer, tap] = hidden[layer][source].T @ inner[target]
            back[source] += inner[target] @ np.ascontiguousarray(weights["kernels"][layer, tap].T)
    slopes["entry"] = flat.T @ back
    return -float((log_output * truth).sum()) / len(flat), slopes


def _taps(shift: int) -> Sequence[tuple[slice, slice]]:
    """The rows that each tap reads and writes: the present, the past and the future."""
    early, late = slice(None, -shift), slice(shift, None)
    return (slice(None), slice(None)), (early, late), (late, early)


def _activation(weights: Weights, layer: int, hidden: Floats, shift: int) -> Floats:
    kernel = weights["kernels"][layer]
    total = hidden @ kernel[0]
    for tap, (source, target) in enumerate(_taps(shift)[1:], start=1):
        total[target] += hidden[source] @ kernel[tap]
    total += weights["biases"][layer]
    return np.maximum(total, 0, out=total)


def _log_softmax(weights: Weights, hidden: Floats) -> Floats:
    """States by frames: sums over five long rows are far quicker than over many rows of five."""
    logits = weights["exit"].T @ hidden.T + weights["exit_bias"][:, None]
    logits -= logits.max(axis=0)
    return logits - np.log(np.exp(logits).sum(axis=0))
