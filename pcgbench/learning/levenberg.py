"""Levenberg-Marquardt with Bayesian regularisation (MacKay 1992; Foresee and Hagan 1997).

The objective is beta * (weighted sum of squared errors) + alpha * (sum of squared weights). Its minimum
depends only on the decay alpha / beta, which is re-estimated from the evidence as training goes.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np
from scipy.linalg import get_blas_funcs, get_lapack_funcs

from pcgbench.learning.conjugate import conjugate_step
from pcgbench.learning.network import Jacobian, Sizes, forward, weight_count
from pcgbench.learning.normal_equations import row_gram, weight_gram
from pcgbench.types import Floats

_FIRST_DECAY, _LEAST_DECAY = 1.0, 1e-8
_FIRST_DAMPING, _MOST_DAMPING = 100.0, 1e10
# The evidence costs a second factorisation and an inverse, and the decay that it sets moves slowly.
# Beside approximate steps it is most of the work, so there every other estimate is left out.
_EPOCHS_PER_ESTIMATE = 3


@dataclass(frozen=True)
class Epoch:
    """The state after one accepted step."""

    weights: Floats
    squared_error: float
    decay: float


def system_size(sizes: Sizes, rows: int) -> int:
    """The order of the matrix that each step factors: the lesser of weights and residuals."""
    return min(weight_count(sizes), sizes[-1] * rows)


class GaussNewton:
    """Solves with J'J + shift * I, through JJ' when that is the smaller matrix.

    With a `tolerance`, steps come from conjugate gradients, unless the evidence has needed the matrix anyway.
    """

    def __init__(self, sizes: Sizes, rows: int, dtype: np.dtype, tolerance: float = 0.0) -> None:
        self._tolerance = tolerance
        size = system_size(sizes, rows)
        self._dual = size < weight_count(sizes)
        self._gram, self._factor = np.zeros((2, size, size), dtype)
        self._potrf, self._trtri = get_lapack_funcs(("potrf", "trtri"), dtype=dtype)
        self._trsv = get_blas_funcs("trsv", dtype=dtype)

    def linearise(self, jacobian: Jacobian) -> None:
        """Use `jacobian` from now on."""
        self._jacobian, self._formed = jacobian, False

    def step(self, errors: Floats, weights: Floats, *, decay: float, damping: float) -> Floats | None:
        """The s that minimises |errors + J s|^2 + decay |weights + s|^2 + damping |s|^2.

        None if rounding leaves the matrix indefinite, which more damping cures.
        """
        shift, descent = decay + damping, -self._jacobian.transposed_times(errors) - decay * weights
        if self._tolerance and not self._formed:
            return conjugate_step(self._jacobian, weights, descent, shift=shift, tolerance=self._tolerance)
        if not self._factorise(shift):
            return None
        if not self._dual:
            return self._solve(descent)
        shrink = decay / shift * weights
        multipliers = self._solve((errors - self._jacobian.times(shrink)).ravel())
        return -shrink - self._jacobian.transposed_times(multipliers.reshape(errors.shape))

    def effective_parameters(self, decay: float) -> float | None:
        """MacKay's gamma, the sum of e / (e + decay) over the eigenvalues of J'J; None as for `step`."""
        if not self._factorise(decay):
            return None
        self._trtri(self._factor.T, lower=True, overwrite_c=True)
        trace = np.einsum("ij,ij->i", self._factor, self._factor).sum(dtype=np.float64)
        return len(self._factor) - decay * float(trace)

    def _factorise(self, shift: float) -> bool:
        if not self._formed:
            (row_gram if self._dual else weight_gram)(self._jacobian, self._gram)
            self._formed = True
        np.copyto(self._factor, self._gram)
        self._factor.ravel()[:: len(self._factor) + 1] += shift
        # The transpose is in Fortran order, so LAPACK works in place. Only JJ' fills both triangles.
        return self._potrf(self._factor.T, lower=True, overwrite_a=True, clean=self._dual)[1] == 0

    def _solve(self, values: Floats) -> Floats:
        # LAPACK's potrs treats one vector as a matrix, and takes four times as long.
        return self._trsv(self._factor.T, self._trsv(self._factor.T, values, lower=True), lower=True, trans=1)


def train(
    weights: Floats, sizes: Sizes, inputs: Floats, targets: Floats, copies: Floats, tolerance: float = 0.0
) -> Iterator[Epoch]:
    """Improve `weights` epoch by epoch, until no step lowers the objective or the caller has had enough.

    `inputs` and `targets` are (units, rows). Row n counts as `copies[n]` identical rows. Steps are
    exact, or else as good as `tolerance` asks of `conjugate_step`.
    """
    scale = np.sqrt(copies).astype(inputs.dtype)
    observations = sizes[-1] * float(copies.sum())
    system = GaussNewton(sizes, len(copies), inputs.dtype, tolerance)
    decay, damping = _FIRST_DECAY, _FIRST_DAMPING
    period = _EPOCHS_PER_ESTIMATE * (2 if tolerance else 1)

    def evaluate(weights: Floats) -> tuple[list[Floats], Floats]:
        received, outputs = forward(weights, sizes, inputs)
        return received, (outputs - targets) * scale

    received, errors = evaluate(weights)
    for epoch in count():
        jacobian = Jacobian.at(weights, sizes, received, scale)
        system.linearise(jacobian)
        if epoch and (epoch - _EPOCHS_PER_ESTIMATE) % period == 0:
            gamma = system.effective_parameters(decay)
            if gamma is not None and 0 < gamma < observations:
                alpha_over_beta = gamma * _squares(errors) / ((observations - gamma) * _squares(weights))
                decay = max(alpha_over_beta, _LEAST_DECAY)
        before = _squares(errors) + decay * _squares(weights)
        attempt = 0
        while True:
            step = system.step(errors, weights, decay=decay, damping=damping)
            if step is not None:
                new_received, new_errors = evaluate(weights + step)
                penalty = decay * _squares(weights + step)
                if (gain := before - _squares(new_errors) - penalty) > 0:
                    break
            attempt += 1
            damping *= 2**attempt
            if damping > _MOST_DAMPING:
                return
        # Nielsen's (1999) rule, which wastes fewer factorisations than dividing and multiplying by ten.
        promised = before - _squares(errors + jacobian.times(step)) - penalty
        damping *= max(1 / 3, 1 - (2 * gain / max(promised, gain) - 1) ** 3)
        weights, received, errors = weights + step, new_received, new_errors
        yield Epoch(weights, _squares(errors), decay)


def _squares(values: Floats) -> float:
    return float(np.square(values).sum(dtype=np.float64))
