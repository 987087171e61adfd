"""Features of the whole recording, without segmentation (Zabihi et al. 2016).

"literal" has nothing but what the paper says: frames that overlap by 10 ms, plain cepstra c1 to c14, and
areas under the power spectral density. Its first 18 columns are the paper's; as that does not list its 40
candidates, the other 22 are of the same families. "pool" is a hybrid: frames every 10 ms, and from the
authors' Challenge entry pre-emphasis, liftering, c0 and bands as percentages. "printed", whose name stored
models hold, is the first 18 of that hybrid.

"coded" follows the entry throughout: its entropies sum over samples rather than bins, and so grow with the
recording's length; its frames are twice as long, its spreads are fourth moments, its bands lie below 20 Hz.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pywt
import scipy.fft
import scipy.linalg
import scipy.signal
from numpy.lib.stride_tricks import sliding_window_view

from pcgbench.dsp.mel import mel_filters
from pcgbench.dsp.tfr.frames import magnitudes, waves
from pcgbench.errors import PcgError
from pcgbench.states import Segmentation
from pcgbench.types import RATE_HZ, Floats, Ints, Signal

_SELECTED = (
    *(f"lpc_{k}" for k in (1, 3, 6, 8, 9, 10)),
    *("entropy", "tsallis", "mfcc_min_mean", "mfcc_max_spread", "mfcc_skew_spread"),
    *("a5_entropy", "d5_renyi", "d4_entropy", "d3_log_variance", "centroid_hz", "band_7", "band_9"),
)
_OTHERS = (
    *(f"lpc_{k}" for k in (2, 4, 5, 7)),
    *("renyi", "mfcc_max_mean", "d5_entropy", "d3_entropy", "a5_renyi", "d4_renyi", "d3_renyi"),
    *("a5_log_variance", "d5_log_variance", "d4_log_variance"),
    *(f"band_{k}" for k in (0, 1, 2, 3, 4, 5, 6, 8)),
)
_POOL = _SELECTED + _OTHERS
_VARIANTS = {"printed": _SELECTED, "coded": _SELECTED, "pool": _POOL, "literal": _POOL}
# The length and step of the cepstral frames.
_FRAMES_S = {
    "printed": (0.025, 0.01),
    "coded": (0.05, 0.02),
    "pool": (0.025, 0.01),
    "literal": (0.025, 0.015),
}

_LPC_ORDER, _BINS, _MEL_FILTERS, _CEPSTRA, _LIFTER, _FFT_POINTS = 10, 50, 26, 14, 22, 128
# Five levels of db4 need 224 samples.
_SHORTEST_S = 0.125


@dataclass(frozen=True)
class Block:
    variant: str = "printed"

    def __post_init__(self) -> None:
        if self.variant not in _VARIANTS:
            raise PcgError(f"There is no variant {self.variant!r}. Choose one of: {', '.join(_VARIANTS)}.")

    def names(self) -> list[str]:
        return list(_VARIANTS[self.variant])

    def __call__(self, signal: Signal, states: Segmentation | None = None) -> Floats:
        if len(signal) < _SHORTEST_S * RATE_HZ or signal.min() == signal.max():
            return np.full(len(self.names()), np.nan)
        signal, coded = signal.astype(np.float64), self.variant == "coded"
        with np.errstate(all="ignore"):
            found = _prediction(signal) | _entropies(signal, signal if coded else None)
            found |= (
                _cepstral(signal, self.variant) | _wavelet(signal, coded) | _spectral(signal, self.variant)
            )
        values = np.array([found[name] for name in self.names()])
        return np.where(np.isfinite(values), values, np.nan)


def _prediction(signal: Signal) -> dict[str, float]:
    """By the autocorrelation method, with MATLAB's signs: A(z) = 1 + sum of a_k z^-k."""
    lags = np.array([signal[k:] @ signal[: len(signal) - k] for k in range(_LPC_ORDER + 1)])
    coefficients = np.linalg.lstsq(scipy.linalg.toeplitz(lags[:-1]), -lags[1:])[0]
    return {f"lpc_{k}": value for k, value in enumerate(coefficients, 1)}


def _entropies(values: Floats, samples: Signal | None) -> dict[str, float]:
    """Of the histogram of `values`: summed over its bins, or as coded, over the bin of each of `samples`."""
    low, span = values.min(), np.ptp(values) or 1.0

    def histogram(points: Floats) -> Ints:
        bins = np.clip((points - low) * (_BINS / span), 0, _BINS - 1)
        return np.bincount(bins.astype(np.intp), minlength=_BINS)

    counts = histogram(values)
    repeats = np.sign(counts) if samples is None else histogram(samples)
    p = counts[repeats > 0] / len(values if samples is None else samples)
    repeats = repeats[repeats > 0]
    squares = repeats @ p**2
    return {
        "entropy": float(-repeats @ (p * np.log(p))),
        "tsallis": float((1 if samples is None else len(samples)) - squares),
        "renyi": float(np.log(squares)),  # The paper's sign, which is opposite to the textbook's.
    }


def _wavelet(signal: Signal, coded: bool) -> dict[str, float]:
    found: dict[str, float] = {}
    for level, values in zip(("a5", "d5", "d4", "d3"), pywt.wavedec(signal, "db4", level=5), strict=False):
        measures = _entropies(values, signal if coded else None)
        measures["log_variance"] = np.log2(values.var(ddof=1))
        found |= {f"{level}_{name}": value for name, value in measures.items()}
    return found


@cache
def _cepstral_matrices(htk: bool, frame: int) -> tuple[np.ndarray, Floats, Floats]:
    """The windowed DFT, the mel filters, and the cosines, which in HTK begin at c0 and have a lifter."""
    filters = mel_filters(bands=_MEL_FILTERS, fft_points=_FFT_POINTS, low_hz=1, high_hz=RATE_HZ / 2)
    order = np.arange(_CEPSTRA)[:, None] + (not htk)
    cosines = np.sqrt(2 / _MEL_FILTERS) * np.cos(
        np.pi * order * (np.arange(_MEL_FILTERS) + 0.5) / _MEL_FILTERS
    )
    kernels = waves(np.hamming(frame)[:, None], scipy.fft.rfftfreq(_FFT_POINTS, 1 / RATE_HZ), rate_hz=RATE_HZ)
    return kernels, filters, cosines * (1 + _LIFTER / 2 * np.sin(np.pi * order / _LIFTER)) if htk else cosines


def _cepstral(signal: Signal, variant: str) -> dict[str, float]:
    coded, htk = variant == "coded", variant != "literal"
    frame, step = (round(RATE_HZ * s) for s in _FRAMES_S[variant])
    kernels, filters, cosines = _cepstral_matrices(htk, frame)
    # HTK works in the units of 16-bit samples, and so does the floor under the logarithm.
    emphasised = 2**15 * (signal - 0.97 * np.r_[0, signal[:-1]] if htk else signal)
    frames = np.ascontiguousarray(sliding_window_view(emphasised.astype(np.float32), frame)[::step])
    cepstra = cosines @ np.log(np.maximum(filters @ magnitudes(frames, kernels).T, 1e-3))
    centred = cepstra - cepstra.mean(axis=0)
    squares = centred * centred
    skews = (squares * centred).mean(axis=0) / squares.mean(axis=0) ** 1.5
    skews = skews[np.isfinite(skews)] if np.isfinite(skews).any() else skews

    def spread(values: Floats) -> float:
        return float(np.mean((values - values.mean()) ** 4) ** 0.25 if coded else values.var())

    return {
        "mfcc_min_mean": cepstra.min(axis=0).mean(),
        "mfcc_max_mean": cepstra.max(axis=0).mean(),
        "mfcc_max_spread": spread(cepstra.max(axis=0)),
        "mfcc_skew_spread": spread(skews),
    }


def _spectral(signal: Signal, variant: str) -> dict[str, float]:
    """The centroid of the squared periodogram, and ten bands: their power, or percentages of their sum."""
    points = scipy.fft.next_fast_len(len(signal), real=True)
    power = np.abs(scipy.fft.rfft(signal, points)) ** 2
    power[1 : (points + 1) // 2] *= 2
    frequencies_hz = scipy.fft.rfftfreq(points, 1 / RATE_HZ)
    if variant == "coded":
        areas: np.ndarray = _aliased_areas(signal[::16])
    else:
        areas = np.bincount(np.minimum(frequencies_hz * 20 / RATE_HZ, 9).astype(np.intp), power)
    areas = areas / (points * len(signal)) if variant == "literal" else 100 * areas / areas.sum()
    bands = {f"band_{k}": area for k, area in enumerate(areas)}
    return bands | {"centroid_hz": float(frequencies_hz @ power**2 / (power @ power))}


def _aliased_areas(signal: Signal) -> Floats:
    """Areas under MATLAB's default Welch estimate, in tenths of a radian per sample from 0 to 1."""
    length = int(len(signal) / 4.5)
    points = max(256, 1 << (length - 1).bit_length())
    radians, power = scipy.signal.welch(signal, 2 * np.pi, np.hamming(length), nfft=points, detrend=False)
    bands = (np.floor(10 * radians) == k for k in range(10))
    return np.array([np.trapezoid(power[band], radians[band]) for band in bands])
