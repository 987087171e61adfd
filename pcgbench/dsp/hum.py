"""Finding and removing mains hum."""

import numpy as np
import scipy.fft
from scipy.ndimage import gaussian_filter1d

from pcgbench.types import RATE_HZ, Floats, Signal

_HARMONICS_HZ = np.outer((50, 60), np.arange(1, 16))
# A harmonic is hum if its power is this many times that of the pitches beside it, in most seconds.
_PROMINENCE = 20
# Where there is hum, these first harmonics go too, as the heart sounds can hide them.
_ALWAYS = 6
# The hum is followed in frames of 20 ms, and taken to be steady for about half a second.
_FRAME, _STEADY_FRAMES = RATE_HZ // 50, 20


def without_hum(signal: Signal) -> Signal | None:
    """`signal` less the harmonics of 50 or 60 Hz that stand out, or None if there are none."""
    if len(signal) < 2 * RATE_HZ or not (pitches_hz := _pitches_hz(signal)):
        return None
    cleaned, samples = signal.astype(float), np.arange(len(signal))
    centres = _by_frame(samples)
    weights = np.ones(len(centres))
    # A notch would ring after each heart sound, into the pause where murmurs are. So the hum is measured,
    # and measured again in the moments that are quiet without it.
    for _ in range(2):
        for pitch_hz in pitches_hz:
            carrier = np.exp(2j * np.pi * pitch_hz / RATE_HZ * samples)
            level = _steady(weights * _by_frame(cleaned * carrier.conj())) / _steady(weights)
            cleaned -= 2 * (carrier * np.interp(samples, centres, level)).real
        power = gaussian_filter1d(_by_frame(cleaned**2), 1)
        weights = 1 / (power + np.percentile(power, 25) + 1e-20)
    return cleaned.astype(np.float32)


def _by_frame(values: np.ndarray) -> np.ndarray:
    return values[: len(values) // _FRAME * _FRAME].reshape(-1, _FRAME).mean(axis=1)


def _steady(values: np.ndarray) -> np.ndarray:
    return gaussian_filter1d(values, _STEADY_FRAMES, mode="constant")


def _pitches_hz(signal: Signal) -> list[float]:
    seconds = signal[: len(signal) // RATE_HZ * RATE_HZ].reshape(-1, RATE_HZ)
    spectra = scipy.fft.rfft(seconds * np.hanning(RATE_HZ).astype(np.float32))
    power: Floats = np.median(np.abs(spectra) ** 2, axis=0)
    beside = np.median(power[_HARMONICS_HZ[..., None] + np.r_[-8:-2, 3:9]], axis=-1)
    # What lies 60 dB below the strongest pitch harms nothing.
    found = power[_HARMONICS_HZ] > _PROMINENCE * beside + 1e-6 * power.max()
    if not found.any():
        return []
    mains = (found * power[_HARMONICS_HZ]).sum(axis=1).argmax()
    harmonics_hz, found = _HARMONICS_HZ[mains], found[mains]
    # The mains are never exactly on pitch. The turn of the phase from second to second says by how much.
    lowest_hz = harmonics_hz[found][0]
    turns = np.exp(1j * np.diff(np.angle(spectra[:, lowest_hz])))
    found[:_ALWAYS] = True
    return (harmonics_hz[found] * (1 + np.angle(turns.sum()) / (2 * np.pi * lowest_hz))).tolist()
