"""Simulated sounds without a heart, which reach a heart-sound classifier by mistake."""

import numpy as np
import scipy  # Loads scipy.signal on first use, which `predict` is spared.

from pcgbench.augmentation import alterations, effects
from pcgbench.augmentation.effects import band_noise, log_uniform, unit_power, wander
from pcgbench.dsp.bands import remove_rumble
from pcgbench.states import Segmentation
from pcgbench.types import RATE_HZ, Floats, Signal

Rng = np.random.Generator


def other_sound(signal: Signal, states: Segmentation, rng: Rng) -> Signal:
    """At most as long as `signal`. Nothing of it is left, but at times a trace under the lungs' sound."""
    if rng.random() < 0.4:
        signal = signal[: round(rng.uniform(2, 5) * RATE_HZ)]
    if rng.random() < 0.2:
        return alterations.non_cardiac(signal, states, rng)
    source = (breathing, lungs, lungs, lungs, ecg, knocking, knocking, clatter, clatter, machine)[
        rng.integers(10)
    ]
    sound = source(len(signal), rng)
    if source is lungs:
        sound += remove_rumble(signal) * 10 ** (-rng.uniform(6, 30) / 20)
    if rng.random() < (0.2 if source is ecg else 0.5):
        sound = effects.random_sensor(sound, rng)
    return effects.add_noise(sound, rng, snr_db=(8, 60))


def breathing(length: int, rng: Rng) -> Signal:
    """Air drawn in and out, at a child's pace or an adult's; some with wheezes or crackles."""
    turns = np.cumsum(np.exp(0.15 * wander(length, rng, 2))) / (log_uniform(rng, 0.9, 5) * RATE_HZ)
    phase, turn, rest = (turns + rng.random()) % 1, rng.uniform(0.3, 0.5), rng.uniform(0.75, 1)
    inward = np.interp(phase, [0, turn * rng.uniform(0.2, 0.8), turn], [0, 1, 0])
    outward = np.interp(phase, [turn, turn + (rest - turn) * rng.uniform(0.1, 0.6), rest], [0, 1, 0])
    flow = (inward + log_uniform(rng, 0.15, 1.5) * outward) ** rng.uniform(0.4, 1.5)
    sound = band_noise(length, rng, 50, 300) * (flow + log_uniform(rng, 0.01, 0.2))
    if rng.random() < 0.4:
        pitch_hz = log_uniform(rng, 70, 600) * np.exp(0.08 * wander(length, rng, 0.4))
        sound += (
            log_uniform(rng, 0.3, 3) * (outward, flow)[rng.integers(2)] * effects.harmonics(pitch_hz, rng)
        )
    if rng.random() < 0.35:
        pops = (rng.random(length) < inward * rng.uniform(5, 40) / RATE_HZ) * rng.lognormal(1.5, 0.6, length)
        sound += _struck(pops, _impact(rng, (80, 600), (0.002, 0.01)))
    return unit_power(sound)


def lungs(length: int, rng: Rng) -> Signal:
    """Breathing as a stethoscope hears it: over the rumble of muscles, and the creaks of the hand."""
    rumble = band_noise(length, rng, 12, 50) * np.exp(rng.uniform(0, 0.5) * wander(length, rng, 0.3))
    sound = log_uniform(rng, 0.1, 2) * breathing(length, rng) + rumble
    return unit_power(
        sound + log_uniform(rng, 0.02, 0.6) * clatter(length, rng) if rng.random() < 0.5 else sound
    )


def ecg(length: int, rng: Rng) -> Signal:
    """The P, Q, R, S and T waves of any lead, with a wandering baseline and mains hum."""
    cycle_s, widening = 60 / log_uniform(rng, 45, 150), log_uniform(rng, 0.6, 1.8)
    times_s = np.arange(-0.3, 0.6, 1 / RATE_HZ)
    waves = [
        (-rng.uniform(0.12, 0.2), 0.022, rng.uniform(0, 0.2)),
        (-0.025 * widening, 0.007 * widening, -rng.uniform(0, 0.25)),
        (0, 0.009 * widening, rng.uniform(0.3, 1)),
        (0.026 * widening, 0.008 * widening, -rng.uniform(0, 0.8)),
        (0.28 * np.sqrt(cycle_s), rng.uniform(0.025, 0.06), rng.uniform(-0.2, 0.5)),
    ]
    beat = np.sum([h * np.exp(-0.5 * ((times_s - at) / width) ** 2) for at, width, h in waves], axis=0)
    trace = _struck(_pulses(length, rng, cycle_s, log_uniform(rng, 0.005, 0.15), 0.05), beat)
    trace += log_uniform(rng, 0.005, 0.2) * wander(length, rng, 1)
    trace += log_uniform(rng, 0.001, 0.03) * band_noise(length, rng, 5, 60)
    mains = np.sin(2 * np.pi * rng.choice([50, 60]) * np.arange(length) / RATE_HZ)
    return unit_power(rng.choice([-1, 1]) * trace + log_uniform(rng, 1e-4, 0.03) * mains)


def knocking(length: int, rng: Rng) -> Signal:
    """Steps, drips, knocks or a clock: one impact at a heart's pace, or two that are too high for a heart."""
    period_s, is_pair = log_uniform(rng, 0.25, 1.5), rng.random() < 0.35
    pulses = _pulses(length, rng, period_s, log_uniform(rng, 0.002, 0.25), log_uniform(rng, 0.03, 0.6))
    pitch_hz = (260 if is_pair else 35, 900)
    sound = _struck(pulses, _impact(rng, pitch_hz, (0.004, 0.12)))
    if is_pair:
        second = np.roll(pulses, round(period_s * rng.uniform(0.15, 0.5) * RATE_HZ))
        sound += rng.uniform(0.3, 1) * _struck(second, _impact(rng, pitch_hz, (0.004, 0.08)))
    return unit_power(sound)


def clatter(length: int, rng: Rng) -> Signal:
    """Impacts at no pace at all, as of typing, fire, handling or the gut."""
    sound, sources = np.zeros(length), rng.integers(1, 5)
    for _ in range(sources):
        chance = log_uniform(rng, 1, 8) / sources / RATE_HZ
        pulses = (rng.random(length) < chance) * rng.lognormal(0, rng.uniform(0.3, 1), length)
        sound += _struck(pulses, _impact(rng, (25, 700), (0.004, 0.15)))
    return unit_power(unit_power(sound) + log_uniform(rng, 0.003, 0.5) * band_noise(length, rng, 20, 300))


def machine(length: int, rng: Rng) -> Signal:
    """Noise or a drone that throbs, as of an engine, a saw or a washing machine."""
    turns = np.cumsum(np.exp(0.05 * wander(length, rng, 1))) * log_uniform(rng, 0.6, 12) / RATE_HZ
    drone = effects.harmonics(log_uniform(rng, 25, 300) * np.exp(0.02 * wander(length, rng, 1)), rng)
    sound = band_noise(length, rng, 20, 400) + log_uniform(rng, 0.05, 3) * drone
    return unit_power(sound * np.exp(rng.uniform(0.2, 2) * np.sin(2 * np.pi * turns)))


def _pulses(length: int, rng: Rng, period_s: float, jitter: float, unevenness: float) -> Floats:
    gaps_s = period_s * rng.lognormal(0, jitter, round(2 * length / RATE_HZ / period_s) + 2)
    places = np.rint((gaps_s.cumsum() - rng.random() * gaps_s[0]) * RATE_HZ).astype(int)
    places, pulses = places[places < length], np.zeros(length)
    pulses[places] = rng.lognormal(0, unevenness, len(places))
    return pulses


def _impact(rng: Rng, pitch_hz: effects.Range, decay_s: effects.Range) -> Signal:
    """A body that rings, a burst of noise, and the echo of a room."""
    age_s, pitch, decay = (
        np.arange(RATE_HZ // 2) / RATE_HZ,
        log_uniform(rng, *pitch_hz),
        log_uniform(rng, *decay_s),
    )
    burst = band_noise(len(age_s), rng, 0.6 * pitch, pitch) + rng.uniform(0, 0.7) * rng.standard_normal(
        len(age_s)
    )
    sound = np.sin(2 * np.pi * pitch * age_s) + log_uniform(rng, 0.05, 3) * burst
    return sound * (np.exp(-age_s / decay) + log_uniform(rng, 0.003, 0.2) * np.exp(-age_s / 0.1))


def _struck(pulses: Floats, response: Signal) -> Signal:
    return scipy.signal.fftconvolve(pulses, response)[: len(pulses)]
