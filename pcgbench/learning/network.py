"""A feed-forward network with tanh hidden layers and linear outputs, and its derivatives.

Arrays are (units, rows), so that the long axis is the contiguous one. All weights lie in one vector: layer
by layer, unit by unit, each unit's bias last. Results take the precision of the inputs.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pcgbench.types import Floats

Sizes = tuple[int, ...]


def weight_count(sizes: Sizes) -> int:
    """For a network with `sizes` units, from inputs to outputs."""
    return sum((inputs + 1) * units for inputs, units in pairwise(sizes))


def layers(weights: Floats, sizes: Sizes) -> list[Floats]:
    """Views of `weights`, each (units, inputs + 1)."""
    matrices, start = [], 0
    for inputs, units in pairwise(sizes):
        matrices.append(weights[start : start + units * (inputs + 1)].reshape(units, inputs + 1))
        start += matrices[-1].size
    return matrices


def initial_weights(sizes: Sizes, inputs: Floats, rng: np.random.Generator) -> Floats:
    """Uniform weights (Glorot and Bengio 2010), with the first layer fitted to the spread of `inputs`.

    Skewed features fill little of their min-max range. Centring the first layer on them and stretching it to
    where tanh bends halves the epochs that training needs.
    """
    parts = [rng.uniform(-1, 1, (n + 1) * m) * np.sqrt(6 / (n + m)) for n, m in pairwise(sizes)]
    weights = np.concatenate(parts).astype(inputs.dtype)
    first, *_, last = layers(weights, sizes)
    spread = np.sqrt((first[:, :-1] @ inputs).var(axis=1).mean())
    first[:, :-1] *= 0.7 / max(spread, 0.05)
    first[:, -1] -= first[:, :-1] @ inputs.mean(axis=1)
    last *= 0.3
    return weights


def forward(weights: Floats, sizes: Sizes, inputs: Floats) -> tuple[list[Floats], Floats]:
    """What each layer receives, with a last row of ones for its bias, and the outputs."""
    matrices = layers(weights, sizes)
    received = [np.empty((size + 1, inputs.shape[1]), inputs.dtype) for size in sizes[:-1]]
    received[0][:-1] = inputs
    for values in received:
        values[-1] = 1
    for matrix, (below, above) in zip(matrices, pairwise(received), strict=False):
        np.tanh(matrix @ below, out=above[:-1])
    return received, matrices[-1] @ received[-1]


@dataclass(frozen=True)
class Jacobian:
    """The derivatives J of the outputs by the weights, kept as the factors that back-propagation gives.

    For output o on row n, the derivative by weight (i, j) of layer k is `deltas[k][o, i, n] *
    received[k][j, n]`.
    """

    deltas: list[Floats]
    received: list[Floats]

    @classmethod
    def at(cls, weights: Floats, sizes: Sizes, received: list[Floats], scale: Floats) -> "Jacobian":
        """Of the outputs multiplied by `scale`, which has one value per row."""
        deltas: list[Floats] = [np.eye(sizes[-1], dtype=scale.dtype)[:, :, None] * scale]
        for matrix, values in zip(layers(weights, sizes)[:0:-1], received[:0:-1], strict=True):
            deltas.insert(0, (matrix[:, :-1].T @ deltas[0]) * (1 - values[:-1] ** 2))
        return cls(deltas, received)

    @property
    def sizes(self) -> Sizes:
        return (len(self.received[0]) - 1, *(delta.shape[1] for delta in self.deltas))

    def times(self, step: Floats) -> Floats:
        """J step, as (outputs, rows)."""
        factors = zip(self.deltas, layers(step, self.sizes), self.received, strict=True)
        return np.sum([np.einsum("oin,in->on", d, matrix @ r) for d, matrix, r in factors], axis=0)

    def transposed_times(self, errors: Floats) -> Floats:
        """J' errors, as a vector of weights."""
        factors = zip(self.deltas, self.received, strict=True)
        return np.concatenate([(np.einsum("oin,on->in", d, errors) @ r.T).ravel() for d, r in factors])
