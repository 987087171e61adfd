"""The Choi-Williams distribution (Choi and Williams 1989)."""

import numpy as np
from numba import njit

from pcgbench.dsp.filters import analytic
from pcgbench.types import Floats, Ints, Signal

_REACH_SD = 4


def distribution(
    signal: Signal, centres: Ints, frequencies_hz: Floats, *, rate_hz: int, window_s: float, sigma: float
) -> Floats:
    """A power, negative in places, with a Hann window of `window_s` over the lag.

    The product of samples a lag v apart is smoothed over time u by exp(-sigma u^2 / (4 v^2)), so a smaller
    `sigma` suppresses more cross terms. The signal is made analytic, as the upper half of the band would
    otherwise fold onto the lower.
    """
    longest = window_s * rate_hz / 2
    lags = np.arange(0, longest, 2)
    spreads = lags * np.sqrt(2 / sigma)
    margin = int(_REACH_SD * spreads[-1]) + len(lags)
    padded = np.pad(analytic(signal.astype(np.float32)), margin)
    correlations = _correlations(padded.real.copy(), padded.imag.copy(), centres + margin, spreads)
    # Negative lags are the conjugates of the positive ones.
    window = np.cos(np.pi / 2 * lags / longest) ** 2 * np.where(lags > 0, 2, 1)
    phases = np.outer(lags, frequencies_hz * (2 * np.pi / rate_hz))
    kernels = np.concatenate([np.cos(phases), np.sin(phases)]) * np.tile(window / window.sum(), 2)[:, None]
    return correlations.T @ kernels.astype(np.float32)


@njit(cache=True, fastmath={"reassoc", "contract"})
def _correlations(real: Floats, imag: Floats, centres: Ints, spreads: Floats) -> Floats:
    """The smoothed z[n + k] conj(z[n - k]) at each centre: real parts for every k, then imaginary parts."""
    correlations = np.empty((2 * len(spreads), len(centres)), np.float32)
    real_products, imag_products = np.empty_like(real), np.empty_like(real)
    for k, spread in enumerate(spreads):
        real_ahead, imag_ahead = real[2 * k :], imag[2 * k :]
        for n in range(len(real_ahead)):
            real_products[n] = real_ahead[n] * real[n] + imag_ahead[n] * imag[n]
            imag_products[n] = imag_ahead[n] * real[n] - real_ahead[n] * imag[n]
        reach = int(_REACH_SD * spread)
        smoother, total = np.empty(2 * reach + 1, np.float32), 0.0
        for n in range(len(smoother)):
            smoother[n] = np.exp(-0.5 * ((n - reach) / spread) ** 2) if reach else 1.0
            total += smoother[n]
        for i, centre in enumerate(centres):
            real_near, imag_near = real_products[centre - k - reach :], imag_products[centre - k - reach :]
            real_sum = imag_sum = np.float32(0)
            for n in range(len(smoother)):
                real_sum += smoother[n] * real_near[n]
                imag_sum += smoother[n] * imag_near[n]
            correlations[k, i], correlations[len(spreads) + k, i] = real_sum / total, imag_sum / total
    return correlations
