"""A segmenter for any heart rate: a small convolutional network, decoded with a rate that may drift."""

from pcgbench.segmentation.adaptive.model import load
from pcgbench.segmentation.adaptive.training import train, train_held_out

__all__ = ["load", "train", "train_held_out"]
