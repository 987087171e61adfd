"""DTW distances from a recording's beats to template beats (González Ortiz et al. 2016).

Templates depend on the training fold, so these features cannot be one cached matrix. The `beats` stage
stores all that no label touches; `Beats` picks templates per fold and caches the distances by template.
"""

import warnings
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pcgbench.corpora.store import Clip
from pcgbench.dsp.beats import envelope_beats, medoid
from pcgbench.dsp.filters import zscore
from pcgbench.dtw import cdist, self_distances
from pcgbench.errors import PcgError
from pcgbench.parallel import parallel_map
from pcgbench.states import Segmentation
from pcgbench.storage.arrays import growing_array, read_values
from pcgbench.storage.files import atomic_file
from pcgbench.storage.hashes import digest
from pcgbench.types import ABNORMAL, NORMAL, Floats, Ints

# Clustering compares all pairs, so only this many medoids of a population can become templates.
# The largest population of the 2016 corpus has 2,054.
TEMPLATE_CANDIDATES = 2500
_BEATS_PER_BATCH = 8192
# What a medoid is standardised by, and the ending of its arrays' names.
_FORMS = {"beat": "", "recording": "_by_recording"}
_REBUILD = "Run `dvc repro` to build the beats again."


def write_beats(
    jobs: Sequence[tuple[Clip, Segmentation]],
    population: pd.Series,
    folder: Path,
    *,
    points: int,
    band_share: float,
) -> None:
    """Store every beat, each recording's medoid, and the distances between a population's medoids."""
    band = round(band_share * points)
    prepare = partial(_beats_and_medoid, points, band)
    prepare(jobs[0])  # Compiles the kernel once, before the workers start.
    counts, shapes = np.zeros(len(jobs), dtype=int), np.zeros((len(jobs), points), dtype=np.float32)
    with growing_array(folder / "beats.npy", (points,)) as append:
        for row, (beats, typical) in enumerate(parallel_map(prepare, jobs, title="beats")):
            append(beats)
            counts[row], shapes[row] = len(beats), typical
    medoids: dict[str, Any] = {"medoids": zscore(shapes), "medoids_by_recording": shapes}
    np.savez(folder / "medoids.npz", counts=counts, band=band, **medoids)
    lists = []
    for name in sorted(population.unique()):
        rows = np.flatnonzero((population == name).to_numpy() & (counts > 0))
        lists.append(np.sort(np.random.default_rng(0).permutation(rows)[:TEMPLATE_CANDIDATES]))
    for index, rows in enumerate(rows for rows in lists if len(rows)):
        distances: dict[str, Any] = {
            f"distances{form}": self_distances(medoids[f"medoids{form}"][rows], band=band).astype(np.float32)
            for form in _FORMS.values()
        }
        np.savez(folder / f"population_{index:03}.npz", rows=rows, **distances)


def _beats_and_medoid(points: int, band: int, job: tuple[Clip, Segmentation]) -> tuple[Floats, Floats]:
    beats = envelope_beats(job[0](), job[1], points=points)
    return beats, beats[medoid(zscore(beats), band=band)[0]] if len(beats) else np.zeros(points)


class Beats:
    """What `write_beats` stored for one corpus or several, whose rows are stacked in order.

    Clusters, and the distances to a template, are kept in `cache`.
    """

    def __init__(self, folder: Path | Sequence[Path], cache: Path) -> None:
        self.folders, self.cache = [folder] if isinstance(folder, Path) else list(folder), cache
        stored = []
        for each in self.folders:
            with np.load(each / "medoids.npz") as arrays:
                stored.append(dict(arrays))
        if len({(int(each["band"]), each["medoids"].shape[1]) for each in stored}) > 1:
            raise PcgError(f"The beats in {', '.join(map(str, self.folders))} differ in settings. {_REBUILD}")
        self.band, self.counts = int(stored[0]["band"]), np.concatenate([each["counts"] for each in stored])
        self._edges = np.cumsum([0, *(len(each["counts"]) for each in stored)])
        self._forms = [form for form in _FORMS.values() if all(f"medoids{form}" in each for each in stored)]
        self._shapes = np.vstack([each[f"medoids{form}"] for form in self._forms for each in stored])
        self.medoids = self._shapes[: len(self.counts)]

    def templates(
        self, train: Ints, labels: Ints, *, clusters: int, sigma: float, standardise: str = "beat"
    ) -> Ints:
        """Numbers of the medoids that stand for the clusters of each population and class among `train`.

        A medoid standardised by its own "beat" has its row's number. Those standardised by their "recording",
        like the beats that they are compared with, are numbered on from the last row.
        """
        if standardise not in _FORMS:
            raise PcgError(
                f"features.templates.standardise is {standardise!r}. Choose 'beat' or 'recording'."
            )
        if (form := _FORMS[standardise]) not in self._forms:
            raise PcgError(f"{self.folders[0]} has no medoids standardised by recording. {_REBUILD}")
        chosen: list[int] = []
        for folder, first in zip(self.folders, self._edges, strict=False):
            for path in sorted(folder.glob("population_*.npz")):
                with np.load(path) as stored:
                    rows = first + stored["rows"]
                for label in (NORMAL, ABNORMAL):
                    members = np.flatnonzero(np.isin(rows, train[labels == label]))
                    # Experiments share their folds, and folds often share a whole population.
                    file = (
                        self.cache
                        / f"centres_{digest([form, int(clusters), float(sigma), rows[members].tolist()])}.npy"
                    )
                    if not file.exists():
                        with np.load(path) as stored:
                            within = stored[f"distances{form}"][np.ix_(members, members)].astype(float)
                        _save(file, cluster_centres(within, clusters=clusters, sigma=sigma))
                    chosen += rows[members[np.load(file)]].tolist()
        return np.array(chosen, dtype=int) + self._forms.index(form) * len(self.counts)

    def features(self, templates: Ints) -> Floats:
        """For every recording, the mean and SD of its beats' distances to each template."""
        if missing := [number for number in templates.tolist() if not self._file(number).exists()]:
            summaries = self.summarise(self._shapes[missing])
            for index, number in enumerate(missing):
                _save(self._file(number), summaries[:, index])
        none = np.empty((len(self.counts), 0), dtype=np.float32)
        return np.hstack([none, *(np.load(self._file(number)) for number in templates.tolist())])

    def summarise(self, templates: Floats) -> Floats:
        """Mean and SD of the distances, in the shape (recordings, templates, 2)."""
        parts = [cdist(beats, templates, band=self.band).T for beats in self._batches()]
        distances = np.hstack([np.empty((len(templates), 0)), *parts])
        has_beats = self.counts > 0
        starts, counts = (np.cumsum(self.counts) - self.counts)[has_beats], self.counts[has_beats]
        mean, square = (
            np.add.reduceat(values, starts, axis=1) / counts for values in (distances, distances**2)
        )
        summaries = np.full((len(self.counts), len(templates), 2), np.nan, dtype=np.float32)
        summaries[has_beats] = np.stack([mean.T, np.sqrt(np.maximum(square - mean**2, 0)).T], axis=-1)
        return summaries

    def _batches(self) -> Iterator[Floats]:
        points = self.medoids.shape[1]
        for folder, counts in zip(self.folders, np.split(self.counts, self._edges[1:-1]), strict=True):
            for start in range(0, total := int(counts.sum()), _BEATS_PER_BATCH):
                count = min(_BEATS_PER_BATCH, total - start)
                yield read_values(folder / "beats.npy", start * points, count * points).reshape(-1, points)

    def _file(self, number: int) -> Path:
        return self.cache / f"{number}.npy"


def _save(path: Path, values: np.ndarray) -> None:
    with atomic_file(path) as partial_file, partial_file.open("wb") as file:
        np.save(file, values)


def cluster_centres(distances: Floats, *, clusters: int, sigma: float) -> Ints:
    """The member of each spectral cluster with the least summed squared distance to the others."""
    from sklearn.cluster import spectral_clustering

    if len(distances) <= clusters:
        return np.arange(len(distances))
    squared = distances**2
    with warnings.catch_warnings():
        # An outlier may have no affinity to the rest; it then forms a cluster of its own, as it should.
        warnings.filterwarnings("ignore", "Graph is not fully connected")
        assigned = spectral_clustering(np.exp(-squared / (2 * sigma**2)), n_clusters=clusters, random_state=0)
    groups = [np.flatnonzero(assigned == cluster) for cluster in np.unique(assigned)]
    return np.sort([group[squared[np.ix_(group, group)].sum(axis=1).argmin()] for group in groups])
