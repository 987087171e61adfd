"""The trained adaptive segmenter."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from pcgbench.segmentation.adaptive import evidence, network
from pcgbench.segmentation.adaptive.bands import FRAME_HZ, INPUTS, band_powers, network_inputs
from pcgbench.segmentation.adaptive.decoder import decode
from pcgbench.segmentation.adaptive.tempos import tempos
from pcgbench.segmentation.frames import from_frames
from pcgbench.segmentation.weights import damaged, read_weights, write_weights
from pcgbench.states import DIASTOLE, NOISE, S1, Segmentation
from pcgbench.types import RATE_HZ, Floats, Ints, Signal

SHORTEST_S = 1.0

# Neighbouring frames share their context, so each is worth only a part of an independent observation.
_FRAME_WEIGHT = 0.22
# The parts of a cycle that S1, systole, S2 and diastole usually take.
_STATE_SHARES = (0.16, 0.24, 0.13, 0.47)
# A frame of noise, and each switch to or from noise, costs this much: a faint heart is still followed.
_NOISE_COST, _NOISE_SWITCH_COST = 0.55, 10.0


@dataclass(frozen=True, eq=False)
class AdaptiveSegmenter:
    """The network, and how much the two kinds of `evidence` count beside it."""

    weights: network.Weights
    loudness_weight: float
    own_sounds_weight: float

    def segment(self, signal: Signal) -> Segmentation:
        """The states of a recording at 2 kHz, with state 0 where no heart is heard.

        The confidence is the network's mean probability for the decoded states, taken as 0 in noise.
        """
        duration_s = len(signal) / RATE_HZ
        if duration_s < SHORTEST_S or not signal.min() < signal.max():
            return Segmentation.unusable(duration_s)
        inputs = network_inputs(band_powers(signal))
        log_probabilities = network.log_probabilities(self.weights, inputs)
        path = _without_open_ends(self._path(inputs, log_probabilities.astype(float)))
        belief = np.exp(log_probabilities[np.arange(len(path)), path]) * (path != NOISE)
        return from_frames(path, frame_hz=FRAME_HZ, duration_s=duration_s, confidence=float(belief.mean()))

    def save(self, path: Path) -> None:
        """Write the weights for `load`."""
        mixture = np.array([self.loudness_weight, self.own_sounds_weight], dtype=float)
        write_weights(path, "adaptive", {**self.weights, "mixture": mixture})

    def _path(self, inputs: Floats, log_probabilities: Floats) -> Ints:
        heart = log_probabilities[:, S1:]
        log_odds = log_probabilities[:, NOISE] - np.log(np.exp(heart).sum(axis=1) + 1e-30)
        noise = _FRAME_WEIGHT * np.clip(log_odds, -6, 6) - _NOISE_COST
        scores = _FRAME_WEIGHT * (heart - np.log(_STATE_SHARES))
        scores += self.loudness_weight * evidence.loudness(inputs)
        path = _decode(noise, scores)
        if not self.own_sounds_weight:
            return path
        own = evidence.own_sounds(inputs, path)
        return _decode(noise, (1 - self.own_sounds_weight) * scores + self.own_sounds_weight * own)


def load(path: Path) -> AdaptiveSegmenter:
    """Read what `AdaptiveSegmenter.save` wrote."""
    weights = read_weights(path, "adaptive")
    shapes = {name: array.shape for name, array in weights.items()}
    channels = (shapes.get("entry") or (0,))[-1]
    if shapes != {**network.shapes(INPUTS, channels), "mixture": (2,)}:
        raise damaged(path)
    loudness_weight, own_sounds_weight = weights.pop("mixture").tolist()
    return AdaptiveSegmenter(weights, loudness_weight, own_sounds_weight)


def _decode(noise: Floats, scores: Floats) -> Ints:
    """Noise is weighed against the best state of each frame, whatever the scale of `scores`."""
    log_emissions = np.column_stack([noise, scores - scores.max(axis=1, keepdims=True)])
    return decode(np.ascontiguousarray(log_emissions), *tempos(), -_NOISE_SWITCH_COST)[0]


def _without_open_ends(path: Ints) -> Ints:
    """A diastole that runs into noise joins it: no S1 marks its end, so it must not complete a cycle."""
    starts = np.flatnonzero(np.diff(path, prepend=-1))
    states = path[starts]
    states[:-1][(states[:-1] == DIASTOLE) & (states[1:] == NOISE)] = NOISE
    return np.repeat(states, np.diff(starts, append=len(path)))
