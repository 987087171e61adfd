"""What recorders do to a heart sound: automatic gain, noise suppression, clipping, and stopping early."""

import numpy as np
import scipy  # Loads scipy.signal on first use, which `predict` is spared.

from pcgbench.augmentation import alterations, effects, other_sounds
from pcgbench.augmentation.effects import log_uniform
from pcgbench.dsp.bands import remove_rumble
from pcgbench.states import Segmentation
from pcgbench.types import RATE_HZ, Floats, Signal

Rng = np.random.Generator


def automatic_gain(signal: Signal, *, release_s: float, strength: float) -> Signal:
    """Turn down at once for a sound, and up again over `release_s`. A `strength` of 1 levels every peak."""
    log_level = np.log(_power(signal, 0.02)) / 2
    fall = np.arange(len(signal)) / (release_s * RATE_HZ)
    held = np.maximum.accumulate(log_level + fall) - fall
    # No recorder's gain is unlimited; this one stops at 26 dB.
    below_peaks = np.maximum(held - np.percentile(held, 95), -3)
    return signal * np.exp(-strength * scipy.ndimage.uniform_filter1d(below_peaks, RATE_HZ // 100))


def companded(signal: Signal, *, exponent: float, window_s: float) -> Signal:
    """Below the loudest fifth, move the gain by `exponent` dB for each dB of level, and by 30 dB at most.

    A positive one expands, which deepens the pauses. A negative one compresses, and -1 levels them.
    """
    power = _power(signal, window_s)
    below = np.log(np.minimum(power / np.percentile(power, 80), 1)) / 2
    return signal * np.exp(np.clip(exponent * below, -3.5, 3.5))


def noise_gate(signal: Signal, *, open_share: float, depth_db: float, window_s: float = 0.03) -> Signal:
    """Take `depth_db` off all but the loudest `open_share` of the time."""
    power = _power(signal, window_s)
    gain = np.where(power > np.quantile(power, 1 - open_share), 1, 10 ** (-depth_db / 20))
    return signal * _smoothed(gain, window_s)


def spectral_subtraction(signal: Signal, *, excess: float, depth_db: float) -> Signal:
    """Take `excess` times each frequency's usual power away from it, and at most `depth_db`."""
    spectra = scipy.signal.stft(signal, nperseg=64)[2]
    power = np.abs(spectra) ** 2 + 1e-30
    kept = 1 - excess * np.median(power, axis=1, keepdims=True) / power
    gain = np.sqrt(np.maximum(kept, 10 ** (-depth_db / 10)))
    return scipy.signal.istft(spectra * gain, nperseg=64)[1][: len(signal)]


def rerecorded(signal: Signal, states: Segmentation, rng: Rng) -> Signal:
    """The same heart at another pace, in another room, through another recorder."""
    if rng.random() < 0.35:
        signal, states = effects.excerpt(signal, states, rng.uniform(2, 4.5), rng)
    if rng.random() < 0.5:
        signal, states = effects.time_stretch(signal, states, rng, speed=(0.75, 1.3))
    if rng.random() < 0.25 and states.heart_rate_bpm() < 90:
        signal = alterations.quickened(signal, states, rng)
    if rng.random() < 0.12:
        signal = effects.add_ringing(signal, rng, decay_s=(0.003, 0.012))
    signal = _picked_up(signal, rng, other_sensor=0.7)
    if rng.random() < 0.25:
        signal = _suppressed(signal, rng)
    if rng.random() < 0.2:
        signal = automatic_gain(signal, release_s=log_uniform(rng, 0.1, 1.5), strength=rng.uniform(0.4, 1))
    if rng.random() < 0.15:
        limit = np.quantile(np.abs(signal), rng.uniform(0.93, 0.998)) + 1e-30
        signal = np.tanh(signal / limit) if rng.random() < 0.5 else np.clip(signal, -limit, limit)
    return signal


def levelled(signal: Signal, states: Segmentation, rng: Rng) -> Signal:
    """Under a strong gain control, which can make noise swell as a murmur does, or flatten a murmur."""
    if rng.random() < 0.3:
        signal = effects.excerpt(signal, states, rng.uniform(2, 4.5), rng)[0]
    signal = _picked_up(signal, rng, other_sensor=0.5)
    if rng.random() < 0.5:
        return automatic_gain(signal, release_s=log_uniform(rng, 0.05, 0.8), strength=rng.uniform(0.7, 1))
    exponent = -rng.uniform(0.5, 1) if rng.random() < 0.5 else rng.uniform(0.5, 2)
    return companded(signal, exponent=exponent, window_s=log_uniform(rng, 0.03, 0.4))


def _picked_up(signal: Signal, rng: Rng, *, other_sensor: float) -> Signal:
    """As it reaches a recorder: with the chance `other_sensor` through one, and amid noise or breathing."""
    if rng.random() < other_sensor:
        signal = effects.random_sensor(signal, rng)
    level = effects.heart_level(signal)
    if rng.random() < 0.35:
        signal = effects.add_noise(signal, rng, snr_db=(6, 35))
    if rng.random() < 0.2:
        signal = effects.add_bursts(signal, rng, level_db=(-12, 6))
    if rng.random() < 0.18:
        signal = signal + other_sounds.breathing(len(signal), rng) * level * 10 ** (-rng.uniform(2, 28) / 20)
    return remove_rumble(signal, cutoff_hz=log_uniform(rng, 5, 30))


def _suppressed(signal: Signal, rng: Rng) -> Signal:
    depth_db, kind = rng.uniform(10, 40), rng.random()
    if kind < 0.35:
        share, window_s = rng.uniform(0.28, 0.6), rng.uniform(0.02, 0.08)
        return noise_gate(signal, open_share=share, depth_db=depth_db, window_s=window_s)
    if kind < 0.75:
        return spectral_subtraction(signal, excess=rng.uniform(1.5, 6), depth_db=depth_db)
    return companded(signal, exponent=rng.uniform(0.3, 1.2), window_s=rng.uniform(0.05, 0.2))


def _power(signal: Signal, window_s: float) -> Floats:
    return _smoothed(np.square(signal - signal.mean(), dtype=float), window_s) + 1e-30


def _smoothed(values: Floats, window_s: float) -> Floats:
    window = np.hanning(round(window_s * RATE_HZ) | 1)
    padded = np.pad(values, len(window) // 2, mode="symmetric")
    # The FFT's rounding can dip below zero in digital silence.
    return np.abs(scipy.signal.fftconvolve(padded, window / window.sum(), mode="valid"))
