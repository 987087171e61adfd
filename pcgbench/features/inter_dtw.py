"""DTW distances from a recording's beats to template beats (González Ortiz et al. 2016).

Templates depend on the training fold, so these features cannot be one cached matrix. The `beats` stage
stores all that no label touches; `Beats` picks templates per fold and caches the distances by template.
"""

import warnings
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from pcgbench.corpora.store import Clip
from pcgbench.dsp.beats import envelope_beats, medoid
from pcgbench.dsp.filters import zscore
from pcgbench.dtw import cdist, self_distances
from pcgbench.parallel import parallel_map
from pcgbench.states import Segmentation
from pcgbench.storage.arrays import growing_array, read_values
from pcgbench.storage.files import atomic_file
from pcgbench.types import Floats, Ints

# Clustering compares all pairs, so only this many medoids of a population can become templates.
# The largest population of the 2016 corpus has 2,054.
TEMPLATE_CANDIDATES = 2500
_BEATS_PER_BATCH = 8192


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
    counts, medoids = np.zeros(len(jobs), dtype=int), np.zeros((len(jobs), points), dtype=np.float32)
    with growing_array(folder / "beats.npy", (points,)) as append:
        for row, (beats, typical) in enumerate(parallel_map(prepare, jobs, title="beats")):
            append(beats)
            counts[row], medoids[row] = len(beats), typical
    np.savez(folder / "medoids.npz", medoids=medoids, counts=counts, band=band)
    lists = []
    for name in sorted(population.unique()):
        rows = np.flatnonzero((population == name).to_numpy() & (counts > 0))
        lists.append(np.sort(np.random.default_rng(0).permutation(rows)[:TEMPLATE_CANDIDATES]))
    for index, rows in enumerate(rows for rows in lists if len(rows)):
        distances = self_distances(medoids[rows], band=band)
        np.savez(folder / f"population_{index:03}.npz", rows=rows, distances=distances.astype(np.float32))


def _beats_and_medoid(points: int, band: int, job: tuple[Clip, Segmentation]) -> tuple[Floats, Floats]:
    beats = envelope_beats(job[0](), job[1], points=points)
    standard = zscore(beats)
    return beats, standard[medoid(standard, band=band)[0]] if len(beats) else np.zeros(points)


class Beats:
    """What `write_beats` stored. Distances to a template are kept in `cache`."""

    def __init__(self, folder: Path, cache: Path) -> None:
        self.folder, self.cache = folder, cache
        with np.load(folder / "medoids.npz") as stored:
            self.medoids, self.counts, self.band = stored["medoids"], stored["counts"], int(stored["band"])

    def templates(self, train: Ints, labels: Ints, *, clusters: int, sigma: float) -> Ints:
        """Rows whose medoids stand for the clusters of each population and class among `train`."""
        chosen: list[int] = []
        for path in sorted(self.folder.glob("population_*.npz")):
            with np.load(path) as stored:
                rows, distances = stored["rows"], stored["distances"]
            for label in np.unique(labels):
                members = np.flatnonzero(np.isin(rows, train[labels == label]))
                within = distances[np.ix_(members, members)].astype(float)
                chosen += rows[members[cluster_centres(within, clusters=clusters, sigma=sigma)]].tolist()
        return np.array(chosen, dtype=int)

    def features(self, templates: Ints) -> Floats:
        """For every recording, the mean and SD of its beats' distances to each template."""
        if missing := [row for row in templates.tolist() if not self._file(row).exists()]:
            summaries = self.summarise(self.medoids[missing])
            for index, row in enumerate(missing):
                with atomic_file(self._file(row)) as partial_file, partial_file.open("wb") as file:
                    np.save(file, summaries[:, index])
        none = np.empty((len(self.counts), 0), dtype=np.float32)
        return np.hstack([none, *(np.load(self._file(row)) for row in templates.tolist())])

    def summarise(self, templates: Floats) -> Floats:
        """Mean and SD of the distances, in the shape (recordings, templates, 2)."""
        total, points = int(self.counts.sum()), self.medoids.shape[1]
        distances = np.empty((len(templates), total))
        for start in range(0, total, _BEATS_PER_BATCH):
            count = min(_BEATS_PER_BATCH, total - start)
            beats = read_values(self.folder / "beats.npy", start * points, count * points)
            distances[:, start : start + count] = cdist(
                beats.reshape(-1, points), templates, band=self.band
            ).T
        has_beats = self.counts > 0
        starts, counts = (np.cumsum(self.counts) - self.counts)[has_beats], self.counts[has_beats]
        mean, square = (
            np.add.reduceat(values, starts, axis=1) / counts for values in (distances, distances**2)
        )
        summaries = np.full((len(self.counts), len(templates), 2), np.nan, dtype=np.float32)
        summaries[has_beats] = np.stack([mean.T, np.sqrt(np.maximum(square - mean**2, 0)).T], axis=-1)
        return summaries

    def _file(self, row: int) -> Path:
        return self.cache / f"{row}.npy"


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
