"""The trained adaptive segmenter."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from pcgbench.segmentation.adaptive import network
from pcgbench.segmentation.adaptive.bands import FRAME_HZ, INPUTS, band_powers, network_inputs
from pcgbench.segmentation.adaptive.decoder import decode
from pcgbench.segmentation.adaptive.tempos import tempos
from pcgbench.segmentation.frames import from_frames
from pcgbench.segmentation.weights import damaged, read_weights, write_weights
from pcgbench.states import NOISE, Segmentation
from pcgbench.types import RATE_HZ, Floats, Signal

_SHORTEST_S = 1.0


@dataclass(frozen=True, eq=False)
class AdaptiveSegmenter:
    """The weights of the network. The decoder has nothing to fit."""

    weights: network.Weights

    def segment(self, signal: Signal) -> Segmentation:
        """The states of a recording at 2 kHz, with state 0 where no heart is heard."""
        duration_s = len(signal) / RATE_HZ
        if duration_s < _SHORTEST_S or not signal.min() < signal.max():
            return Segmentation.unusable(duration_s)
        inputs = network_inputs(band_powers(signal))
        return decode_states(network.log_probabilities(self.weights, inputs), duration_s)

    def save(self, path: Path) -> None:
        """Write the weights for `load`."""
        write_weights(path, "adaptive", self.weights)


def decode_states(log_probabilities: Floats, duration_s: float) -> Segmentation:
    """The likeliest states. The confidence is the network's mean belief in them, counting noise as none."""
    log_emissions = 0.35 * np.ascontiguousarray(log_probabilities, dtype=float)
    log_emissions -= 0.35 * np.log([0.25, 0.16, 0.24, 0.13, 0.47])
    log_emissions[:, NOISE] += -1.0
    path, _ = decode(log_emissions, *tempos(), -10.0)
    belief = np.exp(log_probabilities[np.arange(len(path)), path]) * (path != NOISE)
    return from_frames(path, frame_hz=FRAME_HZ, duration_s=duration_s, confidence=float(belief.mean()))


def load(path: Path) -> AdaptiveSegmenter:
    """Read what `AdaptiveSegmenter.save` wrote."""
    weights = read_weights(path, "adaptive")
    shapes = {name: array.shape for name, array in weights.items()}
    channels = (shapes.get("entry") or (0,))[-1]
    if shapes != network.shapes(INPUTS, channels):
        raise damaged(path)
    return AdaptiveSegmenter(weights)
