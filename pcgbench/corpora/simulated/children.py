"""A seeded corpus shaped like CirCor: fast hearts, a sensor of its own, and several sites per subject."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from pcgbench.corpora.listing import Entry, Listing, Recording
from pcgbench.corpora.simulated.populations import WARNING, check_seed
from pcgbench.corpora.simulated.synthesis import MURMUR_SHAPES, Sensor, simulate_recording
from pcgbench.errors import PcgError
from pcgbench.types import ABNORMAL, NORMAL, UNLABELLED, UNSURE

_SENSOR = Sensor(40, 450, 160, 5, noise_slope=0.8)
_SITES = ("AV", "PV", "TV", "MV")
_AGES = {"Infant": 128, "Child": 104, "Adolescent": 88}  # Typical beats per minute.
_GRADES = {"I/VI": 0.1, "II/VI": 0.2, "III/VI": 0.4}  # The murmur's level, relative to S1.
_MURMURS = {ABNORMAL: "Present", UNSURE: "Unknown", NORMAL: "Absent"}
# Subjects take these verdicts in turn.
_VERDICTS = (NORMAL, ABNORMAL, NORMAL, ABNORMAL, NORMAL, UNSURE, NORMAL, ABNORMAL, NORMAL)


def list_simulated_children(*, subjects: int, seed: int) -> Listing:
    """Two to four recordings of each of `subjects` children, labelled as CirCor's are."""
    if subjects < len(_VERDICTS):
        raise PcgError(f"{subjects} simulated children are too few. Ask for {len(_VERDICTS)} or more.")
    check_seed(seed)
    entries = [entry for number in range(subjects) for entry in _child(seed, number)]
    meaning = "a simulated murmur is heard at the recording's site"
    return Listing("simulated_children", entries, [WARNING], simulated=True, meaning=meaning)


def _child(seed: int, number: int) -> Iterator[Entry]:
    # The second number keeps these draws apart from those of the simulated adults.
    rng = np.random.default_rng([seed, 100, number])
    verdict, name = _VERDICTS[number % len(_VERDICTS)], str(number + 1)
    age, grade = str(rng.choice(list(_AGES), p=(0.2, 0.6, 0.2))), str(rng.choice(list(_GRADES)))
    heart = {
        "heart_rate_bpm": _AGES[age] * rng.lognormal(0, 0.08),
        "murmur_shape": MURMUR_SHAPES[rng.choice(3, p=(0.55, 0.35, 0.1))],
        "pitch": 1.2 * rng.lognormal(0, 0.1),
    }
    facts = {"murmur": _MURMURS[verdict], "age": age, "grade": grade if verdict == ABNORMAL else ""}
    for index, site in enumerate(rng.permutation(_SITES)[: rng.integers(2, 5)].tolist()):
        heard = verdict == ABNORMAL and (index == 0 or rng.random() < 0.75)
        label = NORMAL if verdict == NORMAL else ABNORMAL if heard else UNLABELLED
        murmur, clean = _GRADES[grade] * rng.lognormal(0, 0.2) * heard, verdict != UNSURE
        load = partial(_load, (seed, 100, number, index + 1), murmur=murmur, usable=clean, **heart)
        yield Entry(
            f"{name}_{site}", "children", label, clean, f"child-{name}", load, name, site, verdict, facts
        )


def _load(seed: tuple[int, ...], **heart: Any) -> Recording:
    rng = np.random.default_rng(seed)
    noise = 0.07 * rng.lognormal(0, 0.35)
    return simulate_recording(rng, seconds=rng.uniform(6, 9), noise=noise, sensor=_SENSOR, **heart)
