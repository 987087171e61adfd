"""Beats as the temporal-alignment paper prepares them for DTW."""

import numpy as np

from pcgbench.dsp.filters import butterworth, homomorphic_envelope, resample, zscore
from pcgbench.dsp.stretch import to_length
from pcgbench.dtw import cdist, self_distances
from pcgbench.states import Segmentation
from pcgbench.types import RATE_HZ, Floats, Signal

DTW_RATE_HZ = 1000

# The medoid of more beats than this is sought among an evenly spaced subset, so that the cost of a long
# recording grows in step with its length. No recording of the 2016 corpus has so many.
MEDOID_CANDIDATES = 320


def preprocessing_steps(signal: Signal) -> tuple[Signal, Signal, Signal]:
    """The recording at 1 kHz, its high-passed form, and the standardised envelope of that."""
    raw = resample(signal.astype(float), from_hz=RATE_HZ, to_hz=DTW_RATE_HZ)
    filtered = butterworth(raw, "highpass", 25, order=3, rate_hz=DTW_RATE_HZ, causal=True)
    return raw, filtered, zscore(homomorphic_envelope(filtered, rate_hz=DTW_RATE_HZ, cutoff_hz=20, order=5))


def envelope_beats(signal: Signal, states: Segmentation, *, points: int) -> Floats:
    """The envelope of each whole cycle, resampled to `points`."""
    cycles = states.cycles(rate_hz=DTW_RATE_HZ)
    if not len(cycles):
        return np.empty((0, points), dtype=np.float32)
    return to_length(preprocessing_steps(signal)[2], cycles[:, 0], cycles[:, 4], points).astype(np.float32)


def medoid(beats: Floats, *, band: int) -> tuple[int, Floats]:
    """The beat with the least summed DTW distance to the others, and every beat's distance to it."""
    candidates = np.linspace(0, len(beats) - 1, min(len(beats), MEDOID_CANDIDATES)).round().astype(int)
    distances = self_distances(beats[candidates], band=band)
    best = int(distances.sum(axis=1).argmin())
    if len(candidates) == len(beats):
        return best, distances[best]
    return int(candidates[best]), cdist(beats, beats[candidates[best]][None], band=band)[:, 0]
