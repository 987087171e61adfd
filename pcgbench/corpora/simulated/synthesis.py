"""Synthetic heart sounds whose states are known exactly."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from pcgbench.corpora.listing import Recording
from pcgbench.states import DIASTOLE, S1, S2, SYSTOLE, Segmentation
from pcgbench.types import RATE_HZ, Floats, Ints, Signal

MurmurShape = Literal["holosystolic", "ejection", "diastolic"]
MURMUR_SHAPES: tuple[MurmurShape, ...] = ("holosystolic", "ejection", "diastolic")

# The mean durations of the two sounds in adults (Schmidt 2010).
_S1_S, _S2_S = 0.122, 0.094
_PEAK = 0.5


@dataclass(frozen=True)
class Sensor:
    """A stethoscope and its room: a pass band with a resonance, the colour of the noise, and mains hum.

    Noise power falls as frequency to the power of `-noise_slope`. `hum` is relative to S1.
    """

    low_hz: float = 20.0
    high_hz: float = 700.0
    resonance_hz: float = 100.0
    resonance_db: float = 0.0
    noise_slope: float = 1.0
    hum: float = 0.0

    def gain(self, frequencies_hz: Floats) -> Floats:
        octaves = np.log2(np.maximum(frequencies_hz, 1) / self.resonance_hz)
        resonance = 10 ** (self.resonance_db / 20 * np.exp(-2 * octaves**2))
        return resonance * _band(frequencies_hz, self.low_hz, self.high_hz)


_PLAIN_SENSOR = Sensor()


def simulate_recording(
    rng: np.random.Generator,
    *,
    seconds: float = 8.0,
    heart_rate_bpm: float = 70.0,
    murmur: float = 0.0,
    murmur_shape: MurmurShape = "holosystolic",
    irregularity: float = 0.0,
    noise: float = 0.03,
    pitch: float = 1.0,
    sensor: Sensor = _PLAIN_SENSOR,
    usable: bool = True,
) -> Recording:
    """A recording that starts anywhere in a cycle, with its true states as `reference`.

    `murmur` and `noise` are RMS levels relative to S1: a murmur of 0.1 is faint, one of 0.5 loud.
    `irregularity` is the relative spread of beat lengths beyond the usual 2%; 0.2 resembles atrial
    fibrillation. `pitch` scales the frequencies of both sounds. A recording that is not `usable` is
    buried in rubbing noise, and all of it is in state 0.
    """
    time_s = np.arange(round(seconds * RATE_HZ)) / RATE_HZ
    duration_s = len(time_s) / RATE_HZ
    onsets_s = _onsets(rng, duration_s, 60 / heart_rate_bpm, irregularity)
    span = np.searchsorted(onsets_s, time_s, side="right") - 1
    elapsed_s = time_s - onsets_s[span]
    progress = elapsed_s / np.diff(onsets_s)[span]
    state = S1 + span % 4

    heart = np.zeros(len(time_s))
    sounds = ((S1, 1.0, rng.uniform(42, 56)), (S2, rng.uniform(0.55, 1.0), rng.uniform(60, 80)))
    for sound, level, frequency_hz in sounds:
        during = state == sound
        beat_gain = rng.lognormal(0, 0.08 + irregularity, len(onsets_s))[span[during]]
        beat_pitch = pitch * rng.lognormal(0, 0.02 + irregularity / 4, len(onsets_s))[span[during]]
        turns = frequency_hz * beat_pitch * elapsed_s[during]
        heart[during] = level * beat_gain * _valve_sound(rng, turns, progress[during])
    if murmur:
        low_hz = rng.uniform(80, 140)
        flow = _noise(rng, len(time_s), low_hz, low_hz * rng.uniform(2, 3), slope=1)
        heart += murmur * _murmur_envelope(murmur_shape, state, progress) * flow
    breathing = 1 + 0.12 * np.sin(2 * np.pi * (rng.uniform(0.2, 0.33) * time_s + rng.random()))
    chest = breathing * heart + noise * _noise(rng, len(time_s), 15, RATE_HZ, slope=sensor.noise_slope)
    if not usable:
        chest += _rubbing(rng, time_s)
    signal = _record(chest, sensor, time_s)
    states = _states(onsets_s, duration_s) if usable else Segmentation.unusable(duration_s)
    return Recording(signal, {"reference": states})


def _onsets(rng: np.random.Generator, duration_s: float, cycle_s: float, irregularity: float) -> Floats:
    """The start of S1, systole, S2 and diastole in each beat, from before 0 to beyond the end."""
    # Systole shortens with the square root of the cycle (Bazett), so diastole takes up a change of rate.
    to_s2_s = min(0.34 * np.sqrt(cycle_s) * rng.uniform(0.94, 1.06), 0.52 * cycle_s)
    scale = min(1.0, to_s2_s / 0.28)
    s1_s, s2_s = _S1_S * scale, _S2_S * scale
    shortest_s = max(to_s2_s + s2_s + 0.04 * scale, 0.55 * cycle_s)
    beats = int(duration_s / shortest_s) + 3
    lengths_s = (cycle_s * (1 + np.hypot(0.02, irregularity) * rng.standard_normal(beats))).clip(shortest_s)
    s1 = np.cumsum(lengths_s) - lengths_s - rng.random() * lengths_s[0]
    s2 = s1 + to_s2_s * rng.uniform(0.985, 1.015, beats)
    return np.column_stack([s1, s1 + s1_s, s2, s2 + s2_s]).ravel()


def _valve_sound(rng: np.random.Generator, turns: Floats, progress: Floats) -> Floats:
    """Three inharmonic partials that fall in pitch, under a quick rise and a slower decay. RMS about 1."""
    ratios = np.array([1, 1.7, 2.9]) * rng.uniform(0.93, 1.07, 3)
    phases = np.outer(turns * (1 - 0.12 * progress), ratios) + rng.random(3)
    return 2 * np.sin(np.pi * progress**0.75) ** 2 * (np.sin(2 * np.pi * phases) * (1, 0.5, 0.15)).sum(axis=1)


def _murmur_envelope(shape: MurmurShape, state: Ints, progress: Floats) -> Floats:
    if shape == "diastolic":
        return (state == DIASTOLE) * np.minimum(1, 20 * progress) * 1.6 * (1 - progress) ** 1.5
    arch = np.sin(np.pi * progress)
    return (state == SYSTOLE) * (1.4 * arch if shape == "ejection" else np.minimum(1, 5 * arch))


def _rubbing(rng: np.random.Generator, time_s: Floats) -> Floats:
    """Friction that swells and fades at random, louder than the heart."""
    knots_s = np.arange(0, len(time_s) / RATE_HZ + 0.3, 0.15)
    swell = np.interp(time_s, knots_s, rng.lognormal(0.5, 0.8, len(knots_s)))
    return swell * _noise(rng, len(time_s), 25, rng.uniform(150, 600), slope=1)


def _noise(rng: np.random.Generator, length: int, low_hz: float, high_hz: float, *, slope: float) -> Floats:
    """Gaussian noise of RMS 1."""
    size = _fft_size(length)
    frequencies_hz = np.fft.rfftfreq(size, 1 / RATE_HZ)
    shape = _band(frequencies_hz, low_hz, high_hz) * np.maximum(frequencies_hz, 1) ** (-slope / 2)
    noise = np.fft.irfft(shape * rng.standard_normal(2 * len(shape)).view(complex), size)
    return noise[:length] / noise.std()


def _record(sound: Floats, sensor: Sensor, time_s: Floats) -> Signal:
    # The response has no phase, so the sounds stay where their states say.
    size = _fft_size(len(sound) + RATE_HZ // 10)
    heard = np.fft.irfft(np.fft.rfft(sound, size) * sensor.gain(np.fft.rfftfreq(size, 1 / RATE_HZ)), size)
    heard = heard[: len(sound)] + sensor.hum * np.sqrt(2) * np.sin(2 * np.pi * 50 * time_s)
    heard -= heard.mean()
    return (_PEAK * heard / np.abs(heard).max()).astype(np.float32)


def _states(onsets_s: Floats, duration_s: float) -> Segmentation:
    inside = np.flatnonzero((onsets_s > 0) & (onsets_s < duration_s))
    spans = np.append(np.searchsorted(onsets_s, 0, side="right") - 1, inside)
    return Segmentation(np.r_[0, onsets_s[inside], duration_s], (S1 + spans % 4).astype(np.int8))


def _band(frequencies_hz: Floats, low_hz: float, high_hz: float) -> Floats:
    """The magnitude of second-order Butterworth high-pass and low-pass filters in series."""
    rise, fall = (frequencies_hz / low_hz) ** 2, (frequencies_hz / high_hz) ** 2
    return rise / np.sqrt((1 + rise**2) * (1 + fall**2))


def _fft_size(length: int) -> int:
    return -(-length // 2048) * 2048
