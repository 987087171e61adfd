"""Butterworth filters, envelopes and rescaling."""

from functools import cache
from typing import Literal

import numpy as np
import scipy  # Loads scipy.signal on first use, which `predict` is spared.

from pcgbench.types import Floats, Signal

Kind = Literal["lowpass", "highpass", "bandpass"]
Cutoff = float | tuple[float, float]


@cache
def _design(kind: Kind, cutoff_hz: Cutoff, order: int, rate_hz: int) -> tuple[Floats, Floats]:
    sections = scipy.signal.butter(order, cutoff_hz, kind, fs=rate_hz, output="sos")
    return sections, scipy.signal.sosfilt_zi(sections)


def butterworth(
    signal: Signal, kind: Kind, cutoff_hz: Cutoff, *, order: int, rate_hz: int, causal: bool = False
) -> Signal:
    """Filter forward and backward, or forward only if `causal`."""
    sections, settled = _design(kind, cutoff_hz, order, rate_hz)
    if causal:
        return scipy.signal.sosfilt(sections, signal)
    # As `sosfiltfilt`, which spends a third of its time on finding the settled state again.
    pad = 3 * (order * (2 if kind == "bandpass" else 1) + 1)
    signal = np.pad(signal, pad, "reflect", reflect_type="odd")
    for _ in range(2):
        signal = scipy.signal.sosfilt(sections, signal, zi=settled * signal[0])[0][::-1]
    return signal[pad:-pad]


def analytic(signal: Signal) -> np.ndarray:
    """The analytic signal, padded to a length at which the FFT is fast."""
    return scipy.signal.hilbert(signal, scipy.fft.next_fast_len(len(signal), real=True))[: len(signal)]


def homomorphic_envelope(signal: Signal, *, rate_hz: int, cutoff_hz: float, order: int) -> Signal:
    """Slow amplitude of `signal`: its log analytic magnitude, low-passed (Schmidt 2010)."""
    magnitude = np.abs(analytic(signal))
    floor = 1e-9 * magnitude.max() + np.finfo(magnitude.dtype).tiny
    return np.exp(butterworth(np.log(magnitude + floor), "lowpass", cutoff_hz, order=order, rate_hz=rate_hz))


def resample(signal: Signal, *, from_hz: int, to_hz: int) -> Signal:
    """Polyphase resampling, as MATLAB's `resample`."""
    return scipy.signal.resample_poly(signal, to_hz, from_hz)


def zscore(values: Floats) -> Floats:
    """Zero mean and unit SD along the last axis. A constant becomes zeros."""
    centred = values - values.mean(axis=-1, keepdims=True)
    spread = np.sqrt(np.mean(centred**2, axis=-1, keepdims=True))
    return centred / np.where(spread > 0, spread, 1)
