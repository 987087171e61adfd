"""Random changes to a recording at 2 kHz, for training models that must hold up on other recordings.

A pair of numbers is a range to draw from. Levels are in decibels against the recording's own power from
25 to 400 Hz, so that rumble below the heart sounds does not set them.
"""

import numpy as np
import scipy.fft

from pcgbench.states import Segmentation
from pcgbench.types import RATE_HZ, Floats, Signal

Range = tuple[float, float]


def random_sensor(signal: Signal, rng: np.random.Generator, *, ripple_db: float = 5.0) -> Signal:
    """As through another stethoscope: random band edges and a smooth random response, without delay."""
    knots_hz = np.geomspace(15, RATE_HZ / 2, 25)
    gain_db = np.interp(np.arange(25), np.arange(0, 25, 4), rng.normal(0, ripple_db, 7))
    gain_db -= 10 * np.log10(1 + (log_uniform(rng, 10, 120) / knots_hz) ** (2 * rng.integers(1, 4)))
    gain_db -= 10 * np.log10(1 + (knots_hz / log_uniform(rng, 150, 1500)) ** (2 * rng.integers(1, 5)))
    return shaped(signal, knots_hz, gain_db)


def add_ringing(signal: Signal, rng: np.random.Generator, *, decay_s: Range = (0.005, 0.04)) -> Signal:
    """Smear each sound in time, as a resonant tube or a lossy codec does, keeping it in place."""
    decay = log_uniform(rng, *decay_s) * RATE_HZ
    lags = np.arange(round(5 * decay) + 1)
    response = rng.standard_normal(len(lags)) * np.exp(-lags / decay) * lags ** rng.uniform(0, 1)
    delay = round(np.sum(lags * unit_power(response) ** 2) / len(lags))
    size = scipy.fft.next_fast_len(len(signal) + RATE_HZ // 4 + 2 * len(lags), real=True)
    spectrum = scipy.fft.rfft(_bridged(signal, size)) * scipy.fft.rfft(unit_power(response), size)
    return scipy.fft.irfft(spectrum, size)[delay : delay + len(signal)] / np.sqrt(len(lags))


def add_noise(signal: Signal, rng: np.random.Generator, *, snr_db: Range = (5.0, 30.0)) -> Signal:
    """Add steady noise of a random colour, from white to brown."""
    return signal + _noise(len(signal), rng) * heart_level(signal) * 10 ** (-rng.uniform(*snr_db) / 20)


def add_bursts(signal: Signal, rng: np.random.Generator, *, level_db: Range = (-6.0, 15.0)) -> Signal:
    """Add knocks, rubbing, voices or tones of up to 1.5 s, about one every three seconds."""
    noisy, level = signal.astype(float), heart_level(signal)
    for _ in range(1 + rng.poisson(len(signal) / RATE_HZ / 4)):
        length = min(round(log_uniform(rng, 0.04, 1.5) * RATE_HZ), len(signal))
        start = rng.integers(len(signal) - length + 1)
        burst = band_noise(length, rng, 20, 300) if rng.random() < 0.7 else non_cardiac(length, rng)
        gain = level * 10 ** (rng.uniform(*level_db) / 20)
        noisy[start : start + length] += gain * burst * np.sqrt(np.hanning(length))
    return noisy


def excerpt(
    signal: Signal, states: Segmentation, seconds: float, rng: np.random.Generator
) -> tuple[Signal, Segmentation]:
    """A random piece of at most `seconds`, and its states."""
    length = min(round(seconds * RATE_HZ), len(signal))
    start = rng.integers(len(signal) - length + 1)
    bounds_s = np.clip(states.bounds_s - start / RATE_HZ, 0, length / RATE_HZ)
    kept = np.diff(bounds_s) > 0
    piece = Segmentation(np.append(bounds_s[:-1][kept], length / RATE_HZ), states.states[kept])
    return signal[start : start + length], piece


def time_stretch(
    signal: Signal, states: Segmentation, rng: np.random.Generator, *, speed: Range = (0.85, 1.6)
) -> tuple[Signal, Segmentation]:
    """Play `speed` times as fast, which raises the heart rate and the pitch alike."""
    size = scipy.fft.next_fast_len(len(signal) + RATE_HZ // 4, real=True)
    new_size = scipy.fft.next_fast_len(round(size / log_uniform(rng, *speed)))
    ratio = new_size / size
    stretched = scipy.fft.irfft(scipy.fft.rfft(_bridged(signal, size)), new_size) * ratio
    length = max(round(len(signal) * ratio), 1)
    bounds_s = states.bounds_s * length / len(signal)
    return stretched[:length], Segmentation(bounds_s, states.states, states.confidence)


def non_cardiac(length: int, rng: np.random.Generator) -> Signal:
    """`length` samples without a heart, at unit power: noise, hum, or the likes of speech or music."""
    source = (_noise, _rustle, _hum, _speech, _speech, _music, _music, _music)[rng.integers(8)]
    return unit_power(
        unit_power(source(length, rng)) + _noise(length, rng) * 10 ** (-rng.uniform(15, 60) / 20)
    )


def _noise(length: int, rng: np.random.Generator) -> Signal:
    knots_hz = np.geomspace(20, RATE_HZ / 2, 12)
    noise = shaped(rng.standard_normal(length), knots_hz, -rng.uniform(0, 7) * np.log2(knots_hz))
    return unit_power(noise)


def band_noise(length: int, rng: np.random.Generator, lowest_hz: float, highest_hz: float) -> Signal:
    """Noise whose band starts between the two frequencies and is up to two octaves wide."""
    low_hz = log_uniform(rng, lowest_hz, highest_hz)
    high_hz = low_hz * rng.uniform(1.3, 4)
    knots_hz = np.geomspace(5, RATE_HZ / 2, 32)
    gain_db = -10 * np.log10((1 + (low_hz / knots_hz) ** 6) * (1 + (knots_hz / high_hz) ** 6))
    return unit_power(shaped(rng.standard_normal(length), knots_hz, gain_db))


def _rustle(length: int, rng: np.random.Generator) -> Signal:
    loudness = np.exp(rng.uniform(0.3, 1.5) * wander(length, rng, log_uniform(rng, 0.04, 1)))
    return band_noise(length, rng, 15, 200) * loudness


def _hum(length: int, rng: np.random.Generator) -> Signal:
    return harmonics(np.full(length, log_uniform(rng, 30, 300)), rng)


def _speech(length: int, rng: np.random.Generator) -> Signal:
    pitch_hz = log_uniform(rng, 80, 400) * np.exp(0.12 * wander(length, rng, 0.2))
    syllables = np.clip(wander(length, rng, rng.uniform(0.05, 0.15)) + rng.uniform(0, 1), 0, 1.5)
    return harmonics(pitch_hz, rng) * syllables


def _music(length: int, rng: np.random.Generator) -> Signal:
    sound: Signal = np.zeros(length)
    beat = round(rng.uniform(0.12, 0.7) * RATE_HZ)
    for voice in range(rng.integers(1, 4)):
        note, age = np.divmod(np.arange(length) + rng.integers(2) * beat, beat * (voice + 1))
        pitches_hz = log_uniform(rng, 50, 400) * 2 ** (rng.integers(0, 13, length // beat + 2) / 12)
        decay = np.exp(-age / (log_uniform(rng, 0.08, 1) * RATE_HZ))
        sound += harmonics(pitches_hz[note], rng) * decay * np.minimum(age / 20, 1)
    sound = unit_power(sound)
    if rng.random() < 0.5:
        # A bass drum and a snare in turn are the nearest that music comes to S1 and S2.
        bar = beat * rng.integers(1, 3) * 2
        age_s = np.arange(length) % bar / RATE_HZ
        bass = np.sin(2 * np.pi * rng.uniform(45, 100) * age_s) * np.exp(-age_s / rng.uniform(0.03, 0.12))
        snare = rng.standard_normal(length) * np.exp(-np.roll(age_s, bar // 2) / rng.uniform(0.02, 0.08))
        sound += log_uniform(rng, 1, 8) * (bass + rng.uniform(0, 0.6) * snare)
    return sound


def harmonics(pitch_hz: Floats, rng: np.random.Generator) -> Signal:
    phase = (2 * np.pi * (np.cumsum(pitch_hz / RATE_HZ) % 1)).astype(np.float32)
    sound, slope = np.zeros(len(pitch_hz)), rng.uniform(0, 3)
    for order in range(1, 7):
        sound += np.sin(order * phase) * (order * pitch_hz < RATE_HZ / 2) * rng.lognormal() / order**slope
    return sound


def wander(length: int, rng: np.random.Generator, step_s: float) -> Floats:
    """A line through standard normal values that lie `step_s` apart."""
    knots = np.arange(0, length + step_s * RATE_HZ + 1, step_s * RATE_HZ)
    return np.interp(np.arange(length), knots, rng.standard_normal(len(knots)))


def shaped(signal: Signal, knots_hz: Floats, gain_db: Floats) -> Signal:
    size = scipy.fft.next_fast_len(len(signal) + RATE_HZ // 4, real=True)
    gain = np.interp(scipy.fft.rfftfreq(size, 1 / RATE_HZ), knots_hz, 10 ** (gain_db / 20))
    return scipy.fft.irfft(scipy.fft.rfft(_bridged(signal, size)) * gain, size)[: len(signal)]


def _bridged(signal: Signal, size: int) -> Signal:
    """Padded with a line from the last sample back to the first, so that the FFT meets no step."""
    last, first = (float(signal[-1]), float(signal[0])) if len(signal) else (0.0, 0.0)
    return np.append(signal, np.linspace(last, first, size - len(signal)))


def heart_level(signal: Signal) -> float:
    size = scipy.fft.next_fast_len(len(signal) + RATE_HZ // 4, real=True)
    band = scipy.fft.rfft(_bridged(signal, size))[25 * size // RATE_HZ : 400 * size // RATE_HZ]
    return float(np.sqrt(2 * np.sum(band.real**2 + band.imag**2) / size / max(len(signal), 1)))


def unit_power(sound: Signal) -> Signal:
    return sound / (np.sqrt(np.sum(sound**2) / max(len(sound), 1)) or 1)


def log_uniform(rng: np.random.Generator, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))
