"""A seeded corpus shaped like the 2016 one: six populations that differ in sensor, noise and class mix."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from pcgbench.corpora.listing import Entry, Listing, Recording
from pcgbench.corpora.simulated.synthesis import MURMUR_SHAPES, Sensor, simulate_recording
from pcgbench.errors import PcgError
from pcgbench.types import ABNORMAL, NORMAL


@dataclass(frozen=True)
class _Population:
    """`share` is of the corpus; `abnormal` and `unusable` are shares of the population."""

    name: str
    share: float
    abnormal: float
    unusable: float
    heart_rate_bpm: float
    noise: float
    sensor: Sensor


_POPULATIONS = (
    _Population("a", 0.20, 0.68, 0.05, 70, 0.05, Sensor(20, 500, 60, 4, noise_slope=1.5)),
    _Population("b", 0.18, 0.28, 0.14, 66, 0.12, Sensor(25, 250, 45, 6, noise_slope=2.0)),
    _Population("c", 0.11, 0.65, 0.08, 76, 0.06, Sensor(45, 900, 220, 5, noise_slope=0.5)),
    _Population("d", 0.11, 0.50, 0.06, 80, 0.09, Sensor(35, 600, 130, 7, noise_slope=1.0, hum=0.02)),
    _Population("e", 0.27, 0.18, 0.06, 74, 0.03, Sensor(15, 800, 350, 6, noise_slope=0.0)),
    _Population("f", 0.13, 0.35, 0.05, 82, 0.07, Sensor(30, 350, 90, -5, noise_slope=1.2, hum=0.01)),
)
# Two of each class in every population.
_LEAST_PER_CLASS = 2
MIN_RECORDINGS = 2 * _LEAST_PER_CLASS * len(_POPULATIONS)
WARNING = "Simulated recordings: scores on them say nothing about real hearts."


def list_simulated(*, recordings: int, seed: int) -> Listing:
    """`recordings` recordings of 6 to 10 s. Each is synthesised when it is loaded."""
    if recordings < MIN_RECORDINGS:
        raise PcgError(f"A simulated corpus of {recordings} is too small. Ask for {MIN_RECORDINGS} or more.")
    check_seed(seed)
    least = 2 * _LEAST_PER_CLASS
    shares = np.cumsum([0, *(population.share for population in _POPULATIONS)])
    sizes = least + np.diff(np.rint(shares * (recordings - MIN_RECORDINGS))).astype(int)
    entries = [entry for index, size in enumerate(sizes) for entry in _entries(seed, index, int(size))]
    meaning = "a simulated murmur, irregular beats or both"
    return Listing("simulated", entries, [WARNING], simulated=True, meaning=meaning)


def check_seed(seed: int) -> None:
    if seed < 0:
        raise PcgError(f"The seed of the simulated corpus is {seed}. Give a whole number from 0 up.")


def _entries(seed: int, index: int, size: int) -> Iterator[Entry]:
    population = _POPULATIONS[index]
    rng = np.random.default_rng([seed, index])
    abnormal = min(max(round(size * population.abnormal), _LEAST_PER_CLASS), size - _LEAST_PER_CLASS)
    rows: list[tuple[int, int, bool]] = []
    subject = 0
    for label, count in ((ABNORMAL, abnormal), (NORMAL, size - abnormal)):
        usable = rng.permutation(count) >= round(count * population.unusable)
        while len(usable):
            # A small class keeps several subjects, so that it can be split by subject.
            taken = min(rng.integers(1, 4), max(1, count // 4))
            subject += 1
            rows += [(subject, label, bool(clean)) for clean in usable[:taken]]
            usable = usable[taken:]
    for number, row in enumerate(rng.permutation(size), 1):
        subject, label, clean = rows[row]
        load = partial(_load, (seed, index, subject), number, label, clean)
        name, person = population.name, f"{population.name}-{subject}"
        yield Entry(f"{name}{number:05d}", name, label, clean, person, load, subject=person)


def _load(subject_seed: tuple[int, int, int], number: int, label: int, usable: bool) -> Recording:
    """A subject's recordings share a heart: its rate, pitch and disease."""
    population = _POPULATIONS[subject_seed[1]]
    subject, take = np.random.default_rng(subject_seed), np.random.default_rng([*subject_seed, number])
    disease = subject.random()
    # The classes overlap, as they do in life: faint disease, and innocent murmurs in the healthy.
    if label == ABNORMAL:
        murmur = np.exp(subject.uniform(np.log(0.07), np.log(0.5))) if disease < 0.8 else 0.0
        irregularity = subject.uniform(0.1, 0.22) if disease > 0.65 else subject.uniform(0, 0.04)
    else:
        murmur = subject.uniform(0.02, 0.07) if disease < 0.15 else 0.0
        irregularity = subject.uniform(0, 0.04)
    heart_rate_bpm = population.heart_rate_bpm * subject.lognormal(0, 0.12) * take.lognormal(0, 0.03)
    return simulate_recording(
        take,
        seconds=take.uniform(6, 10),
        heart_rate_bpm=min(max(heart_rate_bpm, 48), 115),
        murmur=murmur * take.lognormal(0, 0.15),
        murmur_shape=MURMUR_SHAPES[subject.choice(3, p=(0.45, 0.4, 0.15))],
        irregularity=irregularity,
        noise=population.noise * take.lognormal(0, 0.35),
        pitch=subject.lognormal(0, 0.12),
        sensor=population.sensor,
        usable=usable,
    )
