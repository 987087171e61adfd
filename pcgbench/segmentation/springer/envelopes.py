"""Cleaning, and the four envelopes that Springer's model observes."""

from functools import cache

import numpy as np
import pywt
import scipy.signal
from numpy.lib.stride_tricks import sliding_window_view

from pcgbench.dsp.filters import analytic, resample, zscore
from pcgbench.segmentation.springer.biquad import zero_phase
from pcgbench.types import RATE_HZ, Floats, Signal

AUDIO_HZ = 1000
FRAME_HZ = 50


def envelopes(signal: Signal) -> tuple[Floats, Signal]:
    """Of a recording at 2 kHz: four z-scored envelopes per frame, and the first of them at `AUDIO_HZ`."""
    audio = _clean(signal)
    magnitude = np.abs(analytic(audio))
    floor = 1e-9 * magnitude.max() + np.finfo(float).tiny
    homomorphic = np.exp(zero_phase(np.log(magnitude + floor), "lowpass", 8.0, order=1, rate_hz=AUDIO_HZ))
    homomorphic[0] = homomorphic[1]
    slow = _to_frames(np.stack([homomorphic, magnitude, _wavelet_detail(audio)]))
    power = scipy.signal.resample(_band_power(audio), slow.shape[1])
    return zscore(np.stack([slow[0], slow[1], power, slow[2]])).T, homomorphic


def remove_spikes(audio: Signal) -> Signal:
    """Blank the largest half-wave until no half second peaks above three times the median (Schmidt 2010)."""
    audio = audio.copy()
    width = AUDIO_HZ // 2
    windows = audio[: len(audio) // width * width].reshape(-1, width)
    peaks = np.abs(windows).max(axis=1)
    # The limit falls as spikes go, so all windows above it can be treated in one round. In a mostly
    # silent recording the limit is zero, and everything audible would count as a spike.
    while (limit := 3 * np.median(peaks)) > 1e-4 * peaks.max() and peaks.max() > limit:
        for index in np.flatnonzero(peaks > limit):
            window = windows[index]
            half_waves = np.flatnonzero(np.diff(np.signbit(window), prepend=not np.signbit(window[0])))
            spikes = np.maximum.reduceat(np.abs(window), half_waves) > limit
            window[np.repeat(spikes, np.diff(half_waves, append=width))] = 0
            peaks[index] = np.abs(window).max()
    return audio


def _clean(signal: Signal) -> Signal:
    audio = resample(signal.astype(float) / np.abs(signal).max(), from_hz=RATE_HZ, to_hz=AUDIO_HZ)
    audio = zero_phase(audio, "lowpass", 400.0, order=2, rate_hz=AUDIO_HZ)
    return remove_spikes(zero_phase(audio, "highpass", 25.0, order=2, rate_hz=AUDIO_HZ))


def _to_frames(rows: Floats) -> Floats:
    """Polyphase resampling to `FRAME_HZ`, as one matrix product and a sum along its diagonals."""
    phases = _decimator()
    taps, step = phases.shape
    frames = -(-rows.shape[1] // step)
    padded = np.zeros((len(rows), (frames + taps) * step))
    padded[:, taps // 2 * step :][:, : rows.shape[1]] = rows
    products = phases @ padded.reshape(len(rows), -1, step).transpose(0, 2, 1)
    return np.sum([products[:, tap, tap : tap + frames] for tap in range(taps)], axis=0)


@cache
def _decimator() -> Floats:
    step = AUDIO_HZ // FRAME_HZ
    response = scipy.signal.firwin(20 * step + 1, 1 / step, window=("kaiser", 5.0))
    return np.append(response, np.zeros(step - 1)).reshape(-1, step)


def _band_power(audio: Signal) -> Floats:
    """Power from 40 to 60 Hz, in Hamming windows of 25 ms that start 12 ms apart."""
    angles = 2 * np.pi / AUDIO_HZ * np.outer(np.arange(25), np.arange(40, 61))
    basis = np.hamming(25)[:, None] * np.hstack([np.cos(angles), np.sin(angles)])
    spectra = np.ascontiguousarray(sliding_window_view(audio, 25)[::12]) @ basis
    return np.einsum("ij,ij->i", spectra, spectra)


def _wavelet_detail(audio: Signal) -> Signal:
    detail = np.repeat(np.abs(pywt.downcoef("d", audio, "rbio3.9", level=3)), 8)
    return detail[(len(detail) - len(audio)) // 2 :][: len(audio)]
