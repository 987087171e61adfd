"""Mel cepstra of each state, with one frame per beat (González Ortiz et al. 2016)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.fft

from pcgbench.dsp.filters import resample, zscore
from pcgbench.dsp.stretch import to_length
from pcgbench.errors import PcgError
from pcgbench.states import STATE_NAMES, Segmentation
from pcgbench.types import RATE_HZ, Floats, Ints, Signal

MFCC_RATE_HZ = 1000
FFT_POINTS = 1024
STATE_LENGTHS_S = (0.15, 0.21, 0.12, 0.51)
_FLOOR = float(np.finfo(float).eps)


@dataclass(frozen=True)
class Block:
    filters: int = 26
    coefficients: int = 13
    preemphasis: float = 0.97
    lifter: int = 22

    def names(self) -> list[str]:
        return [
            f"{state}_{statistic}_{index}"
            for state in STATE_NAMES[1:]
            for statistic in ("mean", "sd")
            for index in range(self.coefficients)
        ]

    def __call__(self, signal: Signal, states: Segmentation) -> Floats:
        cycles = states.cycles(rate_hz=MFCC_RATE_HZ)
        if not len(cycles):
            return np.full(8 * self.coefficients, np.nan)
        return self.summarise(
            zscore(resample(signal.astype(float), from_hz=RATE_HZ, to_hz=MFCC_RATE_HZ)), cycles
        )

    def summarise(self, signal: Signal, cycles: Ints) -> Floats:
        """Mean and SD over `cycles` of each state's cepstrum, from the standardised 1 kHz `signal`."""
        cepstra = np.empty((4, len(cycles), self.coefficients))
        for state, length_s in enumerate(STATE_LENGTHS_S):
            frames = to_length(signal, cycles[:, state], cycles[:, state + 1], round(length_s * MFCC_RATE_HZ))
            joined = frames.reshape(-1)
            joined[1:] -= self.preemphasis * joined[:-1]
            spectrum = scipy.fft.rfft(joined.reshape(frames.shape), FFT_POINTS)
            power = spectrum.real**2 + spectrum.imag**2
            cepstra[state] = np.log(np.maximum(power @ self.filter_bank, _FLOOR)) @ self._to_cepstrum
        return np.stack([cepstra.mean(axis=1), cepstra.std(axis=1)], axis=1).ravel()

    @cached_property
    def filter_bank(self) -> Floats:
        """Triangles with corners on whole bins, as the authors have them, then a column for the energy."""
        top = 2595 * np.log10(1 + MFCC_RATE_HZ / 2 / 700)
        corners_hz = 700 * (10 ** (np.linspace(0, top, self.filters + 2) / 2595) - 1)
        corners = np.floor((FFT_POINTS + 1) * corners_hz / MFCC_RATE_HZ)
        if (np.diff(corners) < 1).any() or self.coefficients > self.filters:
            raise PcgError(
                f"params.yaml: {self.filters} mel filters leave one empty, or are fewer than the "
                f"{self.coefficients} coefficients. Choose a number from {self.coefficients} to 300."
            )
        bins = np.arange(FFT_POINTS // 2 + 1)
        triangles = [np.interp(bins, corners[i : i + 3], [0, 1, 0]) for i in range(self.filters)]
        return np.column_stack([*triangles, np.ones(len(bins))]) / FFT_POINTS

    @cached_property
    def _to_cepstrum(self) -> Floats:
        order = np.arange(self.coefficients)
        matrix = np.zeros((self.filters + 1, self.coefficients))
        matrix[:-1] = scipy.fft.dct(np.eye(self.filters), norm="ortho")[:, : self.coefficients]
        matrix *= 1 + self.lifter / 2 * np.sin(np.pi * order / self.lifter)
        matrix[:, 0] = np.arange(self.filters + 1) == self.filters  # Log energy replaces coefficient 0.
        return matrix
