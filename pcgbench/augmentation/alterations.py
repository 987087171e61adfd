"""The ways in which a training copy differs from the normal recording that it is made from."""

import numpy as np

from pcgbench.augmentation import effects
from pcgbench.dsp.bands import remove_rumble
from pcgbench.states import DIASTOLE, SYSTOLE, Segmentation
from pcgbench.types import RATE_HZ, Signal

Rng = np.random.Generator


def quickened(signal: Signal, states: Segmentation, rng: Rng) -> Signal:
    """Cut out the middle of each diastole, by a share that breathing sways, as in a child's fast heart."""
    share, sway, breath_s = rng.uniform(0.15, 0.55), rng.uniform(0, 0.25), rng.uniform(2.5, 6)
    fade = np.sin(np.linspace(0, np.pi / 2, RATE_HZ // 40))
    parts, position = [], 0
    for span in np.flatnonzero(states.states[1:-1] == DIASTOLE) + 1:
        start, end = np.rint(states.bounds_s[span : span + 2] * RATE_HZ).astype(int)
        cut = round((end - start) * (share + sway * np.sin(2 * np.pi * start / RATE_HZ / breath_s)))
        leave = (start + end - cut - len(fade)) // 2
        if cut > 0 and leave > start:
            joint = (
                signal[leave : leave + len(fade)] * fade[::-1]
                + signal[leave + cut : leave + cut + len(fade)] * fade
            )
            parts += [signal[position:leave], joint]
            position = leave + cut + len(fade)
    return np.concatenate([*parts, signal[position:]])


def noisy(signal: Signal, states: Segmentation, rng: Rng) -> Signal:
    if rng.random() < 0.5:
        signal = effects.add_noise(signal, rng, snr_db=(10, 30))
    if rng.random() < 0.5:
        signal = effects.add_bursts(signal, rng, level_db=(-10, 8))
    return effects.random_sensor(signal, rng)


def fast(signal: Signal, states: Segmentation, rng: Rng) -> Signal:
    return noisy(quickened(*effects.time_stretch(signal, states, rng, speed=(1.1, 1.45)), rng), states, rng)


def murmur(signal: Signal, states: Segmentation, rng: Rng) -> Signal:
    """Band noise in every systole, from a plateau that joins both sounds to a diamond that may end early."""
    kept = rng.uniform(0.5, 0.75) if rng.random() < 0.3 else 1
    peak, sharpness = rng.uniform(0.2, 0.8), effects.log_uniform(rng, 0.25, 1.5)
    first, last = rng.uniform(0, 0.6 * peak), rng.uniform(peak + 0.6 * (1 - peak), 1)
    # An annotated sound is longer than the sound itself, and a murmur starts where the sound ends.
    lead_s, lag_s = rng.uniform(0, 0.06), rng.uniform(0, 0.03)
    envelope = np.zeros(len(signal))
    for span in np.flatnonzero(states.states == SYSTOLE):
        start_s, stop_s = states.bounds_s[span : span + 2]
        start = round((start_s - lead_s) * RATE_HZ)
        stop = round((start_s + kept * (stop_s - start_s) + lag_s) * RATE_HZ)
        samples = np.arange(max(start, 0), min(stop, len(signal)))
        shape = np.interp((samples - start) / max(stop - start, 1), [first, peak, last], [0, 1, 0])
        envelope[samples] = shape**sharpness * rng.lognormal(0, 0.15)
    gain = effects.heart_level(signal) * 10 ** (rng.uniform(-18, 3) / 20)
    signal = signal + gain * envelope * effects.band_noise(len(signal), rng, 50, 200)
    return (fast if rng.random() < 0.5 else noisy)(signal, states, rng)


def hushed(signal: Signal, states: Segmentation, rng: Rng) -> Signal:
    """With the quiet between the sounds deepened, as by a stethoscope's noise suppression."""
    filtered, window = remove_rumble(effects.random_sensor(signal, rng)), np.hanning(rng.integers(100, 400))
    loudness = np.sqrt(np.convolve(filtered**2, window)[len(window) // 2 :][: len(signal)])
    gain = np.minimum(loudness / (np.percentile(loudness, 85) + 1e-12), 1) ** rng.uniform(0.5, 1.8)
    # Such devices also clip the sounds themselves.
    return np.tanh(filtered * gain * rng.uniform(0.1, 1))


def non_cardiac(signal: Signal, states: Segmentation, rng: Rng) -> Signal:
    """As long as `signal`, with nothing of it. Half of these keep a pace, which can pass for a pulse."""
    sound = effects.non_cardiac(len(signal), rng)
    if rng.random() < 0.5:
        sound = _paced(sound, rng)
    return effects.random_sensor(sound, rng) if rng.random() < 0.5 else sound


def _paced(sound: Signal, rng: Rng) -> Signal:
    """Pieces of `sound` with pauses between, like counted words; or one thump repeated, like a drum."""
    period_s, is_drum = rng.uniform(0.35, 1.4), rng.random() < 0.4
    age_s = np.arange(RATE_HZ // 4) / RATE_HZ
    turns = np.cumsum(rng.uniform(40, 250) * (1 + rng.uniform(0, 2) * np.exp(-age_s / 0.04))) / RATE_HZ
    thump = np.sin(2 * np.pi * turns) * np.exp(-age_s / np.exp(rng.uniform(np.log(0.003), np.log(0.07))))
    paced, start = 10 ** (-rng.uniform(30, 100) / 20) * rng.standard_normal(len(sound)), 0
    while start < len(sound):
        word = sound[start : start + round(period_s * rng.uniform(0.3, 0.6) * RATE_HZ)]
        event = thump[: len(sound) - start] if is_drum else word * np.sqrt(np.hanning(len(word)))
        paced[start : start + len(event)] += event
        start += round(period_s * (1 if is_drum else rng.uniform(0.88, 1.12)) * RATE_HZ)
    return paced
