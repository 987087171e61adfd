"""The damped Gauss-Newton step by conjugate gradients, which never form J'J (Martens 2010).

The preconditioner is, for each layer, the diagonal of J'J in the eigenvectors of its two Kronecker factors
(George et al. 2018).
"""

from collections.abc import Callable

import numpy as np

from pcgbench.learning.network import Jacobian, layers
from pcgbench.types import Floats

# Progress comes in bursts, so it is judged over several iterations.
_WINDOW = 5


def conjugate_step(
    jacobian: Jacobian, weights: Floats, descent: Floats, *, shift: float, tolerance: float
) -> Floats:
    """Solve (J'J + shift * I) s = descent, until the last iterations add under `tolerance` of the gain."""
    times, precondition = _curvature(jacobian, weights), _preconditioner(jacobian, shift)
    step, residual = np.zeros_like(descent), descent.copy()
    direction = precondition(residual)
    size, gains = residual @ direction, []
    for _ in range(3 * len(step)):  # Without rounding, one iteration per weight would do.
        image = times(direction) + shift * direction
        if not (curvature := direction @ image) > 0:
            break
        step += size / curvature * direction
        residual -= size / curvature * image
        gains.append(float(size) ** 2 / float(curvature))
        if sum(gains[-_WINDOW:]) < tolerance * sum(gains):
            break
        corrected, previous = precondition(residual), size
        size = residual @ corrected
        direction = corrected + size / previous * direction
    return step


def _curvature(jacobian: Jacobian, weights: Floats) -> Callable[[Floats], Floats]:
    """Multiplies by J'J in one pass forward and one back."""
    sizes, received = jacobian.sizes, jacobian.received
    links = [np.ascontiguousarray(matrix[:, :-1]) for matrix in layers(weights, sizes)[1:]]
    slopes = [1 - values[:-1] ** 2 for values in received[1:]]
    copies = jacobian.deltas[-1][0, 0] ** 2

    def times(vector: Floats) -> Floats:
        first, *others = layers(vector, sizes)
        change = first @ received[0]
        for matrix, link, slope, values in zip(others, links, slopes, received[1:], strict=True):
            change *= slope
            change = link @ change
            change += matrix @ values
        change *= copies
        parts = [change @ received[-1].T]
        for link, slope, values in zip(links[::-1], slopes[::-1], received[-2::-1], strict=True):
            change = link.T @ change
            change *= slope
            parts.insert(0, change @ values.T)
        return np.concatenate([part.ravel() for part in parts])

    return times


def _preconditioner(jacobian: Jacobian, shift: float) -> Callable[[Floats], Floats]:
    factors = []
    for delta, values in zip(jacobian.deltas, jacobian.received, strict=True):
        units = np.linalg.eigh(sum(each @ each.T for each in delta))[1]
        squares = np.square(units.T @ delta).sum(axis=0)
        inputs = np.linalg.eigh((values * squares.sum(axis=0)) @ values.T)[1]
        factors.append((units, inputs, squares @ np.square(inputs.T @ values).T + shift))

    def precondition(vector: Floats) -> Floats:
        parts = zip(factors, layers(vector, jacobian.sizes), strict=True)
        return np.concatenate([(u @ (u.T @ m @ v / diagonal) @ v.T).ravel() for (u, v, diagonal), m in parts])

    return precondition
