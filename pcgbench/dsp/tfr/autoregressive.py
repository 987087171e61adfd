"""The time-varying autoregressive spectrum, by Burg's method."""

import numpy as np
from numba import njit

from pcgbench.dsp.tfr.frames import magnitudes, map_frames, waves
from pcgbench.types import Floats, Ints, Signal


def autoregressive(
    signal: Signal, centres: Ints, frequencies_hz: Floats, *, rate_hz: int, window_s: float, order: int
) -> Floats:
    """The root of the spectrum of a model fitted to each frame; white noise shows its SD."""
    kernels = waves(np.ones((order + 1, 1)), frequencies_hz, rate_hz=rate_hz)

    def measure(frames: Floats) -> Floats:
        polynomials, variances = burg(frames, order)
        # A pure tone puts a pole on the unit circle.
        response = np.maximum(magnitudes(polynomials.astype(np.float32), kernels), 1e-6)
        return np.sqrt(variances).astype(np.float32)[:, None] / response

    return map_frames(measure, signal, centres, round(window_s * rate_hz))


@njit(cache=True, fastmath={"reassoc"})
def burg(frames: Floats, order: int) -> tuple[Floats, Floats]:
    """For each row, the polynomial [1, a1, ...] and the variance of its prediction error."""
    polynomials, variances = np.zeros((len(frames), order + 1)), np.empty(len(frames))
    length = frames.shape[1]
    forward, backward = np.empty(length), np.empty(length)
    for row in range(len(frames)):
        polynomial, variance = polynomials[row], 0.0
        polynomial[0] = 1
        for n in range(length):
            forward[n] = backward[n] = frames[row, n]
            variance += forward[n] * forward[n] / length
        for stage in range(1, order + 1):
            ahead, behind = forward[stage:], backward[: length - stage]
            cross, energy = 0.0, 0.0
            for n in range(len(ahead)):
                cross += ahead[n] * behind[n]
                energy += ahead[n] * ahead[n] + behind[n] * behind[n]
            reflection = -2 * cross / energy if energy > 0 else 0.0
            for n in range(len(ahead)):
                ahead[n], behind[n] = ahead[n] + reflection * behind[n], behind[n] + reflection * ahead[n]
            for k in range(stage // 2 + 1):
                low, high = polynomial[k], polynomial[stage - k]
                polynomial[k], polynomial[stage - k] = low + reflection * high, high + reflection * low
            variance *= max(0.0, 1 - reflection * reflection)
        variances[row] = variance
    return polynomials, variances
