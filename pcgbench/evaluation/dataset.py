"""The feature columns and labels that one method needs, gathered from the cached artifacts."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from pcgbench.corpora.store import Corpus
from pcgbench.errors import PcgError
from pcgbench.features.matrix import read_matrix
from pcgbench.storage.artifacts import Artifact
from pcgbench.study import DATA, Study, segmenter_of
from pcgbench.types import Floats, Ints, Mask, is_scored

if TYPE_CHECKING:
    from pcgbench.features.inter_dtw import Beats

# Not a cached block: one column per population, for the baseline that never listens.
POPULATION = "population"


@dataclass(frozen=True)
class Dataset:
    """One row per recording, followed by any training copies.

    `own` holds the unsure rule's columns. `source` is the recording that a row came from: itself, for a
    real one. `kind` is that of a copy, and "real" otherwise.
    """

    values: Floats
    names: list[str]
    own: Floats
    own_names: list[str]
    label: Ints
    clean: Mask
    population: Ints
    source: Ints
    kind: np.ndarray
    beats: "Beats | None" = None
    populations: np.ndarray = field(default_factory=lambda: np.array([]))

    def with_copies(self, rows: Ints) -> Ints:
        """`rows` and their copies."""
        return np.flatnonzero(np.isin(self.source, rows))

    def scored(self, rows: Ints) -> Ints:
        return rows[is_scored(self.label[rows])]

    def with_templates(self, train: Ints, *, clusters: int, sigma: float) -> "Dataset":
        """With inter-DTW columns added, for templates drawn from `train` alone."""
        assert self.beats is not None
        templates = self.beats.templates(train, self.label[train], clusters=clusters, sigma=sigma)
        names = [f"inter_dtw/{index}_{stat}" for index in range(len(templates)) for stat in ("mean", "sd")]
        values = np.hstack([self.values, self.beats.features(templates)])
        return replace(self, values=values, names=self.names + names)


def blocks_in(patterns: Sequence[str]) -> list[str]:
    """The cached blocks that column patterns such as `interval` or `mfcc/s1_*` name."""
    return [block for block in dict.fromkeys(p.partition("/")[0] for p in patterns) if block != POPULATION]


def own_columns(config: dict[str, Any]) -> list[str]:
    return config["unsure"]["rule"].get("columns", [])


def artifacts_of(study: Study, config: dict[str, Any]) -> list[Artifact]:
    """Everything cached that the method in `config` reads."""
    blocks = blocks_in([*config["features"]["columns"], *own_columns(config)])
    needed = [study.corpus(), *map(study.block, blocks)]
    if config["features"].get("templates"):
        needed.append(study.beats())
    if config["augment"]["kinds"]:
        absent = [block for block in blocks if block not in study.params["copies"]["blocks"]]
        if absent or config["features"].get("templates"):
            raise PcgError(
                f"Training copies have no {', '.join(absent) or 'inter-DTW'} features. Pass augment=none, "
                "or add the block to `copies.blocks` in params.yaml."
            )
        needed.append(study.copies())
    return needed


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


def load_dataset(study: Study, config: dict[str, Any]) -> Dataset:
    """Refuses missing and stale artifacts."""
    for artifact in artifacts_of(study, config):
        artifact.require()
    records = Corpus(study.corpus().path).records
    population, populations = pd.factorize(records["population"], sort=True)
    source, label, clean = np.arange(len(records)), records["label"].to_numpy(), records["clean"].to_numpy()
    kind, copies = np.full(len(records), "real"), None
    if kinds := config["augment"]["kinds"]:
        copies = pd.read_parquet(study.copies().path / "copies.parquet")
        if unknown := set(kinds) - set(study.params["copies"]["kinds"]):
            raise PcgError(f"params.yaml makes no copies of kind {', '.join(unknown)}. See `copies.kinds`.")
        copies = copies[copies["kind"].isin(kinds)]
        kind = np.append(kind, copies["kind"].to_numpy(str))
        source, label = np.append(source, copies["source"]), np.append(label, copies["label"])
        clean, population = np.append(clean, is_scored(copies["label"])), population[source]

    def gather(patterns: Sequence[str]) -> tuple[Floats, list[str]]:
        parts, names = [np.empty((len(source), 0), dtype=np.float32)], []
        for block in blocks_in(patterns):
            values, all_names = read_matrix(study.block(block).path)
            columns = select_columns(patterns, block, all_names)
            parts.append(np.asarray(values[:, columns]))
            if copies is not None:
                copied = np.load(study.copies().path / f"{block}.npy")
                parts[-1] = np.vstack([parts[-1], copied[np.ix_(copies.index, columns)]])
            names += [f"{block}/{all_names[column]}" for column in columns]
        if POPULATION in patterns:
            parts.append(np.eye(len(populations), dtype=np.float32)[population])
            names += [f"{POPULATION}/{name}" for name in populations]
        return np.ascontiguousarray(np.hstack(parts)), names

    beats = None
    if config["features"].get("templates"):
        from pcgbench.features.inter_dtw import Beats  # Late, as it loads numba.

        beats = Beats(study.beats().path, DATA / "template_cache" / study.beats().fingerprint)
    features, own = gather(config["features"]["columns"]), gather(own_columns(config))
    return Dataset(
        *features, *own, label, clean, population, source, kind, beats, np.array(populations, dtype=str)
    )


def segmentation_outcomes(study: Study, config: dict[str, Any]) -> pd.Series | str:
    """Whether the method's segmenter found whole cycles, for each recording."""
    for block in blocks_in(config["features"]["columns"]):
        if segmenter := segmenter_of(study.entry("blocks", block)):
            return pd.read_parquet(study.states(segmenter).path / "outcomes.parquet")["outcome"]
    return "not_segmented"
