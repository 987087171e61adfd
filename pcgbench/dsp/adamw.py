"""Adam with decoupled weight decay (Loshchilov and Hutter 2019), for the networks written in NumPy."""

from collections.abc import Callable, Mapping

import numpy as np

from pcgbench.types import Floats

Weights = dict[str, Floats]

_WARM_UP_STEPS = 50


def descend(
    weights: Weights, slopes_of: Callable[[], Weights], *, steps: int, rate: float, decay: Mapping[str, float]
) -> None:
    """Change `weights` in place, by the gradient of one new batch a step. `decay` is by name.

    The rate warms up and then falls to zero, so that the last batches hardly move the result.
    """
    means, squares = ({name: np.zeros_like(array) for name, array in weights.items()} for _ in range(2))
    for step in range(1, steps + 1):
        now = rate * min(step / _WARM_UP_STEPS, 1 - step / (steps + 1))
        unbiased = (1 - 0.99**step) ** 0.5 / (1 - 0.9**step)
        for name, slope in slopes_of().items():
            # The small terms keep a dead unit's averages from becoming denormal, which is slow.
            means[name] += 0.1 * (slope + 1e-12 - means[name])
            squares[name] += 0.01 * (slope**2 + 1e-14 - squares[name])
            weights[name] *= 1 - now * decay.get(name, 0)
            weights[name] -= now * unbiased * means[name] / np.sqrt(squares[name])
