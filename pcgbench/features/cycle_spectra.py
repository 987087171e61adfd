"""Spectra of the ten parts of a cycle and of their nine neighbouring pairs (the cycle-spectra paper)."""

from dataclasses import dataclass

import numpy as np
import scipy.fft

from pcgbench.dsp.filters import zscore
from pcgbench.states import Segmentation
from pcgbench.types import RATE_HZ, Floats, Ints, Signal


@dataclass(frozen=True)
class Block:
    """The mean magnitude spectrum over cycles, with each part zero-padded to `padded_s`.

    A longer part is wrapped around, which samples its whole spectrum at the same frequencies. With
    `zeros`, its cycle counts as all zeros instead, and so does a recording without a whole cycle.
    """

    parts: int = 10
    padded_s: float = 0.125
    standardise: bool = True
    log: bool = True
    zeros: bool = False

    def names(self) -> list[str]:
        return [
            f"{kind}{part + 1}_{index / (width * self.padded_s):g}hz"
            for kind, width in (("part", 1), ("pair", 2))
            for part in range(self.parts + 1 - width)
            for index in range(width * self._points // 2)
        ]

    @property
    def _points(self) -> int:
        return 2 * round(self.padded_s * RATE_HZ / 2)

    def __call__(self, signal: Signal, states: Segmentation) -> Floats:
        cycles = states.cycles(rate_hz=RATE_HZ)
        edges = np.linspace(cycles[:, 0], cycles[:, 4], self.parts + 1, axis=1).round().astype(int)
        if self.zeros:
            edges = edges[(np.diff(edges) <= self._points).all(axis=1)]
        if len(edges):
            signal = zscore(signal) if self.standardise else signal
            spectra = [_mean_spectra(signal, edges[:, :-w], edges[:, w:], w * self._points) for w in (1, 2)]
            magnitude = np.concatenate(spectra, axis=None) * (len(edges) / len(cycles))
        else:
            magnitude = np.full(len(self.names()), 0 if self.zeros else np.nan)
        return np.log(magnitude + 1e-6) if self.log else magnitude


def _mean_spectra(signal: Signal, starts: Ints, ends: Ints, points: int) -> Floats:
    frames = np.zeros((*starts.shape, points), dtype=signal.dtype)
    for offset in range(0, (ends - starts).max(), points):
        index = starts[..., None] + offset + np.arange(points)
        frames += signal.take(index, mode="clip") * (index < ends[..., None])
    return np.abs(scipy.fft.rfft(frames)[..., : points // 2]).mean(axis=0)
