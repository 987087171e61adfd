"""The emission model of Springer's segmenter: fitting it, saving it and decoding with it."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np

from pcgbench.errors import PcgError
from pcgbench.parallel import parallel_map
from pcgbench.segmentation.examples import Example
from pcgbench.segmentation.frames import from_frames, states_at
from pcgbench.segmentation.springer.decoder import decode
from pcgbench.segmentation.springer.durations import LONGEST_CYCLE_S, cycle_and_systole_s, log_durations
from pcgbench.segmentation.springer.envelopes import FRAME_HZ, envelopes
from pcgbench.segmentation.weights import damaged, read_weights, write_weights
from pcgbench.states import DIASTOLE, NOISE, S1, S2, SYSTOLE, Segmentation
from pcgbench.types import RATE_HZ, Floats, Ints, Signal

_SHAPES = {"slopes": (4, 4), "intercepts": (4,), "mean": (4,), "precision": (4, 4)}


@dataclass(frozen=True, eq=False)
class SpringerSegmenter:
    """One logistic regression per state on the four envelopes, and a Gaussian over all frames."""

    slopes: Floats
    intercepts: Floats
    mean: Floats
    precision: Floats

    def segment(self, signal: Signal) -> Segmentation:
        """The states of a recording at 2 kHz. This model has no noise state and gives no confidence."""
        duration_s = len(signal) / RATE_HZ
        if not _usable(signal):
            return Segmentation.unusable(duration_s)
        observed, homomorphic = envelopes(signal)
        path = decode(self._log_emissions(observed), log_durations(*cycle_and_systole_s(homomorphic)))
        return from_frames(path + S1, frame_hz=FRAME_HZ, duration_s=duration_s)

    def save(self, path: Path) -> None:
        """Write the weights for `load`."""
        write_weights(path, "springer", asdict(self))

    def _log_emissions(self, observed: Floats) -> Floats:
        """By Bayes' rule, up to a constant."""
        centred = observed - self.mean
        log_evidence = -0.5 * ((centred @ self.precision) * centred).sum(axis=1, keepdims=True)
        return np.ascontiguousarray(
            log_evidence - np.logaddexp(0, -(observed @ self.slopes + self.intercepts))
        )


def load(path: Path) -> SpringerSegmenter:
    """Read what `SpringerSegmenter.save` wrote."""
    weights = read_weights(path, "springer")
    if {key: array.shape for key, array in weights.items()} != _SHAPES:
        raise damaged(path)
    return SpringerSegmenter(**weights)


def train(examples: Sequence[Example], *, seed: int) -> SpringerSegmenter:
    """Fit each state against an equal number of frames drawn evenly from the other three."""
    from sklearn.linear_model import LogisticRegression

    labelled = list(parallel_map(_labelled_frames, examples, title="Envelopes"))
    states = np.concatenate([np.empty(0, dtype=int), *(states for _, states in labelled)])
    members = [np.flatnonzero(states == state) for state in (S1, SYSTOLE, S2, DIASTOLE)]
    if min(map(len, members)) < 3:
        raise PcgError("The segmenter has nothing to train on. Give it recordings with annotated states.")
    observed = np.concatenate([observed for observed, _ in labelled])

    rng = np.random.default_rng(seed)
    fits = []
    for index, own in enumerate(members):
        others = members[:index] + members[index + 1 :]
        count = min(len(own) // 3, *map(len, others))
        drawn = [rng.choice(own, 3 * count, replace=False)]
        drawn += [rng.choice(other, count, replace=False) for other in others]
        regression = LogisticRegression(C=1e9, solver="newton-cholesky")
        fits.append(regression.fit(observed[np.concatenate(drawn)], np.repeat([1, 0], 3 * count)))
    return SpringerSegmenter(
        slopes=np.column_stack([fit.coef_[0] for fit in fits]),
        intercepts=np.concatenate([fit.intercept_ for fit in fits]),
        mean=observed.mean(axis=0),
        precision=np.linalg.pinv(np.cov(observed.T)),
    )


def _usable(signal: Signal) -> bool:
    return len(signal) > LONGEST_CYCLE_S * RATE_HZ and bool(signal.min() < signal.max())


def _labelled_frames(example: Example) -> tuple[Floats, Ints]:
    signal = example.load()
    observed = envelopes(signal)[0] if _usable(signal) else np.empty((0, 4))
    states = states_at(example.states, (np.arange(len(observed)) + 0.5) / FRAME_HZ)
    return observed[states != NOISE], states[states != NOISE]
