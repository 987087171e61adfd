"""The shipped model on takes as people record them: `python -m benchmarks.whole_takes CIRCOR_FOLDER`.

The sources are 12 recordings with a murmur and 12 without, each of another patient, that the model answers
surely and rightly as they are. Their patients have even numbers; the search was developed on the odd ones.
"""

import argparse
import csv
import math
import time
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np
import soxr

from pcgbench.inputs.audio.reading import read_audio, read_source
from pcgbench.prediction.api import Prediction, prediction_of
from pcgbench.prediction.model import Model
from pcgbench.prediction.model_file import load_model
from pcgbench.prediction.takes import hear
from pcgbench.types import RATE_HZ, Signal

SOURCES, SITE_S = 12, 15


def band(signal: Signal, low_hz: float, high_hz: float, order: int = 2) -> Signal:
    hz = np.fft.rfftfreq(len(signal), 1 / RATE_HZ) + 1e-9
    gain = ((1 + (low_hz / hz) ** (2 * order)) * (1 + (hz / high_hz) ** (2 * order))) ** -0.5
    return np.fft.irfft(np.fft.rfft(signal) * gain, len(signal))


def in_a_room(seconds: int, signal: Signal) -> Signal:
    room = band(np.random.default_rng(0).normal(size=2 * seconds * RATE_HZ), 20, 900)
    before, after = np.split(0.3 * signal.std() * room / room.std(), 2)
    return np.concatenate([before, signal, after])


def with_hum(signal: Signal) -> Signal:
    """As loud as the heart, and a little off pitch, as the mains are."""
    turns = 50.05 * np.arange(len(signal)) / RATE_HZ
    hum = np.sum([np.sin(2 * np.pi * k * turns + k) / k**2 for k in (1, 2, 3, 5)], axis=0)
    return signal + signal.std() * hum / hum.std()


def with_gallop(model: Model, signal: Signal, third: bool) -> Signal:
    """A thud of 45 Hz, half as high as S1, that begins 160 ms after S2 does, or 70 ms before S1."""
    cycles, thuds = model.segmenter.segment(signal).cycles(rate_hz=RATE_HZ), np.zeros(len(signal))
    height = np.median([np.abs(signal[start:end]).max() for start, end in cycles[:, :2]]) / 2
    thuds.put(cycles[:, 2] + 380 if third else cycles[:, 4] - 80, height, mode="clip")
    return signal + np.convolve(
        thuds, np.sin(2 * np.pi * 45 * np.arange(120) / RATE_HZ) * np.hanning(120), "same"
    )


# How each take is made, its sample rate, and the words of a reason that names its fault.
TAKES: dict[str, tuple[Callable[[Signal], Signal], int, str | None]] = {
    "Left running, 30 s before and after": (partial(in_a_room, 30), RATE_HZ, None),
    "Placed after 5 s": (partial(in_a_room, 5), RATE_HZ, None),
    "Mains hum": (with_hum, RATE_HZ, None),
    "Padded with zeros": (lambda x: np.pad(x, (0, len(x))), RATE_HZ, None),
    "Telephone band": (lambda x: band(x, 300, 990, order=4), RATE_HZ, "band"),
    "Sampled at 500 Hz": (lambda x: soxr.resample(x, RATE_HZ, 500), 500, "band"),
    "Six steps of 8 bits": (lambda x: np.round(6 * x / np.abs(x).max()) / 128, RATE_HZ, "bit depth"),
    "Header with twice the rate": (lambda x: x, 2 * RATE_HZ, "sample rate"),
    "Header with half the rate": (lambda x: np.repeat(x, 2), RATE_HZ, "sample rate"),
}


def patients(folder: Path, murmur: str, parity: int) -> Iterator[list[Signal]]:
    """The recordings of each patient at equal levels: of one with a murmur, only where it is loudest."""
    with (folder / "training_data.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["Murmur"] == murmur]
    for row in (rows[at] for at in np.random.default_rng(0).permutation(len(rows))):
        site = row["Most audible location"] if murmur == "Present" else ""
        paths = sorted((folder / "training_data").glob(f"{row['Patient ID']}_{site}*.wav"))
        if paths and int(row["Patient ID"]) % 2 == parity:
            yield [0.05 * signal / signal.std() for signal in map(read_audio, paths)]


def verdict(model: Model, signal: Signal, rate_hz: int = RATE_HZ) -> Prediction:
    return prediction_of(hear(model, read_source(signal, rate_hz, None, [])))


def same(found: Prediction, clean: Prediction) -> bool:
    rates_bpm = found.heart_rate_bpm or 0, clean.heart_rate_bpm or 0
    return found.label == clean.label and math.isclose(*rates_bpm, rel_tol=0.1)


def main(folder: Path, long_takes: int, parity: int) -> None:
    model, sources = load_model(), {}
    predict = partial(verdict, model)
    for murmur, label in (("Present", "abnormal"), ("Absent", "normal")):
        firsts = (sites[0][: SITE_S * RATE_HZ] for sites in patients(folder, murmur, parity))
        right = ((x, clean) for x in firsts if (clean := predict(x)).label == label)
        sources[label] = list(islice(right, SOURCES))
    both = sources["abnormal"] + sources["normal"]

    found = timed = 0
    for (x, _), (other, _) in zip(sources["abnormal"], sources["normal"], strict=True):
        said = predict(np.concatenate([other, x, other, other]))
        start_s, end_s = len(other) / RATE_HZ, (len(other) + len(x)) / RATE_HZ
        found += said.label == "abnormal"
        timed += said.label == "abnormal" and all(start_s - 3 < a < b < end_s + 3 for a, b in said.heard_s)
    print(f"A murmur at one site of four: {found} of {SOURCES} abnormal, {timed} timed within 3 s")

    for name, (make, rate_hz, words) in TAKES.items():
        # A fault of the recorder shows in a few seconds.
        pairs = [(predict(make(x[: 10 * RATE_HZ] if words else x), rate_hz), clean) for x, clean in both]
        named = sum(words in said.reason for said, _ in pairs) if words else 0
        hums = sum("mains hum" in said.remarks for said, _ in pairs)
        turned = sum(said.label not in ("unsure", clean.label) for said, clean in pairs)
        print(
            f"{name}: of {len(pairs)}, {sum(same(*pair) for pair in pairs)} as when clean, {named} unsure "
            f"with the cause, {turned} reversed, {hums} with the remark of hum"
        )

    gallops = [predict(with_gallop(model, x, third)) for x, _ in sources["normal"] for third in (True, False)]
    remarked = sum("extra sound" in said.remarks for said in gallops)
    print(f"Simulated gallop: {remarked} of {len(gallops)} with the remark")

    takes = [
        np.resize(np.concatenate(x), 120 * RATE_HZ)
        for x in islice(patients(folder, "Absent", parity), long_takes)
    ]
    starts = [take[: 20 * RATE_HZ] for take in takes]
    for name, own, signals in (
        ("2 min", model, takes),
        ("their first 20 s", model, starts),
        ("those 20 s judged whole", replace(model, by_stretches=False), starts),
    ):
        began_s = time.process_time()
        answers = [verdict(own, signal) for signal in signals]
        labels = Counter(said.label for said in answers)
        print(
            f"{len(takes)} normal takes, {name}: {labels['abnormal']} abnormal, {labels['unsure']} unsure, "
            f"{sum('extra sound' in said.remarks for said in answers)} with an extra sound; "
            f"{1000 * (time.process_time() - began_s) / len(takes):.0f} ms each"
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="CirCor, with training_data.csv")
    parser.add_argument("--long-takes", type=int, default=15, help="how many normal takes of two minutes")
    parser.add_argument("--odd", action="store_true", help="take the patients of development")
    arguments = parser.parse_args()
    main(arguments.folder, arguments.long_takes, arguments.odd)
