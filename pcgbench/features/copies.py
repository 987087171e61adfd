"""Altered copies of recordings, to train a model on conditions that the corpus lacks.

A copy trains only in the folds in which its source recording does, and is never tested on.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pcgbench.augmentation import alterations, devices, effects, murmurs, other_sounds
from pcgbench.corpora.store import Clip, Corpus
from pcgbench.errors import PcgError
from pcgbench.features import FeatureBlock, block_values
from pcgbench.parallel import parallel_map
from pcgbench.segmentation import Segmenter
from pcgbench.states import Segmentation
from pcgbench.types import ABNORMAL, NORMAL, NOT_HEART, Floats, Signal

Rng = np.random.Generator


@dataclass(frozen=True)
class Copy:
    kind: str
    seed: tuple[int, ...]
    clip: Clip
    states: Segmentation
    population: str

    def signal(self, seconds: float) -> Signal:
        rng = np.random.default_rng(self.seed)
        return (
            _KINDS[self.kind]
            .make(*effects.excerpt(self.clip(), self.states, seconds, rng), rng)
            .astype(np.float32)
        )


class _Kind(NamedTuple):
    """How a copy is made, its label, and the label of the clean recordings that it is made from."""

    make: Callable[[Signal, Segmentation, Rng], Signal]
    label: int
    source: int = NORMAL


_KINDS = {
    "noisy": _Kind(alterations.noisy, NORMAL),
    "fast": _Kind(alterations.fast, NORMAL),
    "murmur": _Kind(alterations.murmur, ABNORMAL),
    "hushed": _Kind(alterations.hushed, NORMAL),
    "non_cardiac": _Kind(alterations.non_cardiac, NOT_HEART),
    "rerecorded_normal": _Kind(murmurs.no_murmur, NORMAL),
    "rerecorded_abnormal": _Kind(devices.rerecorded, ABNORMAL, source=ABNORMAL),
    "systolic": _Kind(murmurs.systolic, ABNORMAL),
    "regurgitation": _Kind(murmurs.regurgitation, ABNORMAL),
    "stenosis": _Kind(murmurs.stenosis, ABNORMAL),
    "continuous": _Kind(murmurs.continuous, ABNORMAL),
    "other_sound": _Kind(other_sounds.other_sound, NOT_HEART),
    "levelled": _Kind(murmurs.levelled_normal, NORMAL),
    "levelled_abnormal": _Kind(devices.levelled, ABNORMAL, source=ABNORMAL),
    "levelled_systolic": _Kind(murmurs.levelled_systolic, ABNORMAL),
}


def plan_copies(records: pd.DataFrame, kinds: Mapping[str, int], seed: int) -> pd.DataFrame:
    """A line per copy. `kinds` gives how many each population gets, at most four per recording."""
    if unknown := set(kinds) - set(_KINDS):
        raise PcgError(
            f"params.yaml: no copies of kind {', '.join(unknown)}. Choose from: {', '.join(_KINDS)}."
        )
    rng, lines = np.random.default_rng(seed), []
    for kind, count in kinds.items():
        _, label, source = _KINDS[kind]
        for _, cell in records[(records["label"] == source) & records["clean"]].groupby("population"):
            lines += [(kind, row, label) for row in np.tile(rng.permutation(cell.index), 4)[:count]]
    return pd.DataFrame(lines, columns=["kind", "source", "label"]).astype({"source": int, "label": int})


def write_copies(
    corpus: Corpus,
    states: Sequence[Segmentation],
    segmenters: Mapping[str, Segmenter],
    blocks: Mapping[str, FeatureBlock],
    settings: dict[str, Any],
    folder: Path,
) -> None:
    """Make each copy, segment it afresh, and store its features. The audio is not kept."""
    plan, clips = plan_copies(corpus.records, settings["kinds"], settings["seed"]), corpus.clips()
    population = corpus.records["population"].tolist()
    copies = [
        Copy(kind, (settings["seed"], index), clips[row], states[row], population[row])
        for index, (kind, row) in enumerate(zip(plan["kind"], plan["source"], strict=True))
    ]
    task = partial(_features, segmenters, list(blocks.values()), settings["seconds"])
    rows = list(parallel_map(task, copies, title="copies"))
    plan.to_parquet(folder / "copies.parquet")
    for index, (name, block) in enumerate(blocks.items()):
        values = np.array([row[index] for row in rows], dtype=np.float32).reshape(-1, len(block.names()))
        np.save(folder / f"{name}.npy", values)


def _features(
    segmenters: Mapping[str, Segmenter], blocks: list[FeatureBlock], seconds: float, copy: Copy
) -> list[Floats]:
    signal = copy.signal(seconds)
    states = segmenters[copy.population].segment(signal)
    return [block_values(block, signal, states) for block in blocks]
