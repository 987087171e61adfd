"""What a model answers on valve disease and on lungs: `python -m benchmarks.hard_sounds CLIPS LUNGS`

CLIPS has the folders AS, MR, MS, MVP and N of Yaseen, Son and Kwon (Applied Sciences 8:2344, 2018), and LUNGS
has lung recordings named CLASS-PATIENT-FILTER.wav (Fraiwan et al., Data in Brief 35:106913, 2021). Nothing
trains on either. The half called `seen` was consulted while the model was made, and `unseen` was not.
"""

import argparse
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from pcgbench.inputs.audio.reading import read_audio, read_duration_s, read_source
from pcgbench.prediction.model import Model
from pcgbench.prediction.model_file import load_model
from pcgbench.prediction.stress import GAIN_CONTROLS
from pcgbench.prediction.takes import hear
from pcgbench.types import LABEL_NAMES, RATE_HZ, Signal

SHORTEST_S = 2
MURMURS = ("AS", "MR", "MS", "MVP")


def cases(clips: Path, lungs: Path) -> Iterator[tuple[str, bool, Path]]:
    """Neighbouring clips are cut from one recording, so the halves take turns by the twenty."""
    for path in sorted(clips.glob("*/*.wav")):
        if read_duration_s(path) >= SHORTEST_S:
            yield path.parent.name, (int(path.stem[-3:]) - 1) // 20 % 2 == 0, path
    patient = {path: path.stem.rpartition("-")[0] for path in sorted(lungs.glob("*.wav"))}
    seen = sorted(set(patient.values()))[::2]
    yield from (("lungs", name in seen, path) for path, name in patient.items())


def shares(table: pd.DataFrame, rows: list[str]) -> str:
    counts = pd.crosstab([table[row] for row in rows], table["label"])
    total = counts.sum(axis=1)
    return (100 * counts.div(total, axis=0)).round(1).assign(cases=total).to_string() + "\n"


def label_of(model: Model, source: Path | Signal) -> str:
    """As `predict` gives it."""
    reading = read_source(source, None if isinstance(source, Path) else RATE_HZ, None, [])
    return LABEL_NAMES[hear(model, reading).analysis.answer]


def under_gain_controls(model: Model, paths: list[Path]) -> pd.DataFrame:
    """Of the first 20 s of each recording in which the model hears a murmur."""
    rng, signals = np.random.default_rng(0), (read_audio(path)[: 20 * RATE_HZ] for path in paths)
    sure = [signal for signal in signals if label_of(model, signal) == "abnormal"]
    lines = [(name, label_of(model, alter(s, rng))) for name, alter in GAIN_CONTROLS.items() for s in sure]
    return pd.DataFrame(lines, columns=["control", "label"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("clips", type=Path)
    parser.add_argument("lungs", type=Path)
    parser.add_argument("--model", help="a model file; the shipped one by default")
    parser.add_argument("--adults", type=Path, help="the 2016 corpus's training-a, to try gain controls on")
    arguments = parser.parse_args()
    model = load_model(arguments.model)
    table = pd.DataFrame(cases(arguments.clips, arguments.lungs), columns=["kind", "seen", "path"])
    if table.empty:
        parser.error(f"{arguments.clips} and {arguments.lungs} hold no such recordings.")
    table["label"] = [label_of(model, path) for path in table["path"]]
    table = pd.concat([table, table[table["kind"].isin(MURMURS)].assign(kind="any murmur")])
    halves = table.assign(half=np.where(table["seen"], "seen", "unseen"))
    print(shares(pd.concat([table.assign(half="both"), halves], ignore_index=True), ["half", "kind"]))
    if arguments.adults:
        labels = pd.read_csv(arguments.adults / "REFERENCE.csv", names=["record", "label"])
        patients = [arguments.adults / f"{record}.wav" for record in labels.query("label == 1")["record"]]
        print("Patients answered abnormal as recorded, under each gain control:")
        print(shares(under_gain_controls(model, patients), ["control"]))


if __name__ == "__main__":
    main()
