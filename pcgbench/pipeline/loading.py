"""The feature columns and labels that one method needs, gathered from the cached artifacts."""

from collections.abc import Sequence
from fnmatch import fnmatchcase
from pkgutil import resolve_name

import numpy as np
import pandas as pd

from pcgbench.errors import PcgError
from pcgbench.evaluation.dataset import Dataset
from pcgbench.evaluation.settings import POPULATION, MethodSettings, blocks_in
from pcgbench.features.matrix import read_matrix
from pcgbench.pipeline.code import Code
from pcgbench.pipeline.needs import BEATS
from pcgbench.pipeline.study import Study
from pcgbench.pipeline.trials import Trial
from pcgbench.storage.hashes import digest
from pcgbench.types import NOT_HEART, Floats, Ints, is_scored


def select_columns(patterns: Sequence[str], block: str, names: list[str]) -> list[int]:
    """The positions in `block` that `patterns` match. A pattern that matches nothing is a mistake."""
    chosen: set[int] = set()
    for pattern in patterns:
        owner, _, glob = pattern.partition("/")
        if owner == block:
            matches = {index for index, name in enumerate(names) if fnmatchcase(name, glob or "*")}
            if not matches:
                raise PcgError(
                    f"{pattern} matches no column. The block's names begin: {', '.join(names[:4])}."
                )
            chosen |= matches
    return sorted(chosen)


def load_dataset(study: Study, method: MethodSettings, trial: Trial) -> Dataset:
    """The trial's recordings, and the copies of those in its training corpora."""
    records, studies = trial.records, [study.of(name) for name in trial.corpora]
    population, populations = _populations(trial)
    source, label, clean = np.arange(len(records)), records["label"].to_numpy(), records["clean"].to_numpy()
    kind, copied = np.full(len(records), "real"), {}
    for name in trial.training if method.augment.kinds else ():
        folder = study.of(name).copies(method.augment.set).path
        # Format 1 wrote 0 for no heart.
        copies = pd.read_parquet(folder / "copies.parquet").replace({"label": {0: NOT_HEART}})
        copies = copies[copies["kind"].isin(method.augment.kinds)]
        copied[folder], kind = copies.index, np.append(kind, copies["kind"].to_numpy(str))
        source = np.append(source, np.flatnonzero(records["corpus"] == name)[copies["source"]])
        label, clean = np.append(label, copies["label"]), np.append(clean, is_scored(copies["label"]))
    population = population[source]

    def gather(patterns: list[str]) -> tuple[Floats, list[str]]:
        parts, names = [np.empty((len(source), 0), dtype=np.float32)], []
        for block in blocks_in(patterns):
            matrices = [read_matrix(each.block(block).path) for each in studies]
            columns = select_columns(patterns, block, matrices[0][1])
            real = [values[:, columns] for values, _ in matrices]
            made = [
                np.load(folder / f"{block}.npy")[np.ix_(rows, columns)] for folder, rows in copied.items()
            ]
            parts.append(np.vstack(real + made))
            names += [f"{block}/{matrices[0][1][column]}" for column in columns]
        if POPULATION in patterns:
            parts.append(np.eye(len(populations), dtype=np.float32)[population])
            names += [f"{POPULATION}/{name}" for name in populations]
        return np.ascontiguousarray(np.hstack(parts)), names

    beats = None
    if method.features.templates:
        stored = [each.beats() for each in studies]
        key = digest([[each.fingerprint for each in stored], Code(study.root).hashes([BEATS])])
        beats = resolve_name(BEATS)([each.path for each in stored], study.data / "template_cache" / key)
    features, own = gather(method.features.columns), gather(method.own_columns)
    return Dataset(*features, *own, label, clean, population, source, kind, beats, populations)


def _populations(trial: Trial) -> tuple[Ints, np.ndarray]:
    """Numbered corpus by corpus, so that a test corpus changes no number of a training one."""
    names = trial.records["population"]
    if len(trial.corpora) > 1:
        names = trial.records["corpus"] + "/" + names
    ordered = [n for corpus in trial.corpora for n in sorted(set(names[trial.records["corpus"] == corpus]))]
    return pd.Index(ordered).get_indexer(names), np.array(ordered, dtype=str)


def segmentation_outcomes(study: Study, method: MethodSettings, trial: Trial) -> np.ndarray | str:
    """Whether the method's segmenter found whole cycles, for each recording."""
    for block in [] if method.reads_audio else blocks_in(method.features.columns):
        if segmenter := study.block_entry(block).segmenter:
            folders = [study.of(name).states(segmenter).path for name in trial.corpora]
            return np.concatenate([pd.read_parquet(f / "outcomes.parquet")["outcome"] for f in folders])
    return "not_segmented"
