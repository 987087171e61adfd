"""Training clips: pieces of annotated recordings, changed at random into what the corpus lacks."""

import numpy as np

from pcgbench.augmentation import effects, murmurs, other_sounds
from pcgbench.segmentation.adaptive.bands import POWER_HZ, band_powers, network_inputs
from pcgbench.segmentation.adaptive.settings import Settings
from pcgbench.segmentation.adaptive.tempos import usual_interval_s
from pcgbench.segmentation.frames import states_at
from pcgbench.states import DIASTOLE, NOISE, S1, S2, SYSTOLE, Segmentation
from pcgbench.types import RATE_HZ, Floats, Ints, Signal

_CLIP_S = 9


def make_clip(
    signal: Signal, states: Segmentation, rng: np.random.Generator, settings: Settings
) -> tuple[Floats, Ints]:
    """The network's inputs for a random piece of a recording, and the state of each frame."""
    signal, states = effects.excerpt(signal, states, _CLIP_S, rng)
    signal = signal.astype(float)
    if rng.random() < settings.stretch_share:
        signal, states = effects.time_stretch(signal, states, rng)
    if rng.random() < settings.murmur_share:
        signal = murmurs.any_lesion(signal, states, rng)
    elif rng.random() < settings.ringing_share:
        signal = effects.add_ringing(signal, rng)
    if rng.random() < settings.burst_share:
        signal = effects.add_bursts(signal, rng)
    heartless = slice(0, 0)
    if rng.random() < settings.non_cardiac_share:
        signal, heartless = _lose_contact(signal, rng)
    if rng.random() < settings.sensor_share:
        signal = effects.random_sensor(signal, rng)
    if rng.random() < settings.noise_share:
        signal = effects.add_noise(signal, rng)

    powers = band_powers(signal)
    times_s = (np.arange(powers.shape[1]) + 0.5) / POWER_HZ
    labels = states_at(states, times_s)
    labels[(times_s >= heartless.start / RATE_HZ) & (times_s < heartless.stop / RATE_HZ)] = NOISE
    if rng.random() < settings.rhythm_share:
        order = new_rhythm(labels, rng)
        order = order[: len(order) // 2 * 2]
        powers, labels = powers[:, order], labels[order]
    return network_inputs(powers).astype(np.float16), labels[rng.integers(2) :: 2].astype(np.int8)


def new_rhythm(labels: Ints, rng: np.random.Generator) -> Ints:
    """Indices into `labels` that play the same sounds at another rate, steady or not.

    Only the middles of systole and diastole are cut or repeated. Squeezing them instead would smooth
    their noise, and the network would learn to tell the states by that.
    """
    starts = np.flatnonzero(np.diff(labels, prepend=-1))
    lengths, states = np.diff(starts, append=len(labels)), labels[starts]
    if (states == S1).sum() < 3 or not all((states == state).any() for state in (SYSTOLE, S2, DIASTOLE)):
        return np.arange(len(labels))
    s1, systole, s2, diastole = (np.median(lengths[states == state]) for state in range(1, 5))
    # Most clips are made fast, since the corpus has few children.
    cycle_s = 60 / np.exp(rng.uniform(np.log(80 if rng.random() < 0.7 else 38), np.log(220)))
    interval = POWER_HZ * min(usual_interval_s(cycle_s) * rng.lognormal(0, 0.1), 0.62 * cycle_s)
    rest = POWER_HZ * cycle_s - interval
    sounds = min(1, 0.62 * interval / s1, 0.6 * rest / s2)
    scales = np.array(
        [1, sounds, (interval - sounds * s1) / systole, sounds, (rest - sounds * s2) / diastole]
    )
    wanted = lengths * scales[states]
    unsteadiness = rng.choice([0.0, 0.1, 0.35], p=[0.4, 0.35, 0.25])
    wanted[states == DIASTOLE] *= rng.lognormal(0, unsteadiness, (states == DIASTOLE).sum())

    pieces = []
    for start, length, state, target in zip(starts, lengths, states, wanted, strict=True):
        count = max(int(target + rng.random()), 2)
        if state not in (SYSTOLE, DIASTOLE):
            piece = ((np.arange(count) + 0.5) * length / count).astype(int)
        elif count <= length:
            piece = np.arange(count) + (np.arange(count) >= count // 2) * (length - count)
        else:
            # Swing back and forth over the middle half.
            reach = max(length // 4, 1)
            swing = np.abs((np.arange(count - length) + 3 * reach) % (4 * reach) - 2 * reach) - reach
            middle = np.clip(length // 2 + swing, 0, length - 1)
            piece = np.concatenate([np.arange(length // 2), middle, np.arange(length // 2, length)])
        pieces.append(start + piece)
    return np.concatenate(pieces)


def _lose_contact(signal: Signal, rng: np.random.Generator) -> tuple[Signal, slice]:
    """Replace all of `signal`, or a stretch of it, with another sound or with silence."""
    whole = rng.random() < 0.6
    length = len(signal) if whole else round(len(signal) * rng.uniform(0.2, 0.5))
    start = int(rng.integers(len(signal) - length + 1))
    gain = signal.std() * 10 ** (rng.uniform(-40, 15) / 20) if whole or rng.random() < 0.8 else 0
    signal = signal - signal.mean()
    source = other_sounds.lungs if rng.random() < 0.3 else effects.non_cardiac
    signal[start : start + length] = gain * source(length, rng)
    return signal, slice(start, start + length)
