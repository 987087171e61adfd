"""Evidence for the four states that owes nothing to training, and so holds on any stethoscope.

Each function gives log scores, frames by S1, systole, S2 and diastole.
"""

import numpy as np

from pcgbench.segmentation.adaptive.bands import FRAME_HZ, INPUTS
from pcgbench.states import DIASTOLE, NOISE, S1
from pcgbench.types import Floats, Ints

_BLOCK = 60 * FRAME_HZ
_CONTEXT = (-4, -2, 0, 2, 4)
_RIDGE = 0.2
_LEAST_LOG_PROBABILITY = -5.0


def loudness(inputs: Floats) -> Floats:
    """Loud frames are more likely heart sounds, and quiet ones less."""
    level = np.convolve(_whole_frames(inputs)[:, -1], [0.25, 0.5, 0.25], "same")
    score = np.clip((level - level.mean()) / (level.std() + 1e-6), -1, 2) - 0.2
    return np.outer(score, [1, 0, 1, 0])


def own_sounds(inputs: Floats, path: Ints) -> Floats:
    """How much each frame resembles the states of a first `path` through the same minute.

    Most beats of the first path are right, and they teach what this heart's S1 and S2 sound like.
    """
    frames = _whole_frames(inputs)
    scores = []
    for block in np.array_split(np.arange(len(path)), -(-len(path) // _BLOCK)):
        around = np.clip(block[:, None] + _CONTEXT, 0, len(path) - 1)
        scores.append(_discriminant(frames[around].reshape(len(block), -1).astype(float), path[block]))
    return np.concatenate(scores)


def _discriminant(features: Floats, path: Ints) -> Floats:
    """Log posteriors of a linear discriminant that is fitted to these same frames."""
    features = features - features.mean(axis=0)
    members = (path[:, None] == np.arange(S1, DIASTOLE + 1)).astype(float)
    means = features.T @ members / (members.sum(axis=0) + 1)
    residuals = (features - members @ means.T)[path != NOISE]
    covariance = residuals.T @ residuals / (len(residuals) + 1) + _RIDGE * np.eye(len(means))
    slopes = np.linalg.solve(covariance, means)
    logits = slopes.T @ features.T - 0.5 * (means * slopes).sum(axis=0)[:, None]
    odds = np.exp(logits - logits.max(axis=0))
    return np.log(odds / odds.sum(axis=0) + np.exp(_LEAST_LOG_PROBABILITY)).T


def _whole_frames(inputs: Floats) -> Floats:
    """The mean of each frame's two halves. The last column is the loudness of all bands together."""
    return (inputs[:, : INPUTS // 2] + inputs[:, INPUTS // 2 :]) / 2
