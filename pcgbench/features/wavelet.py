"""Energy of each cycle in each wavelet band (González Ortiz et al. 2016)."""

from dataclasses import dataclass

import numpy as np
import pywt

from pcgbench.dsp.filters import resample, zscore
from pcgbench.states import Segmentation
from pcgbench.types import RATE_HZ, Floats, Signal

_RATE_HZ = 1000


@dataclass(frozen=True)
class Block:
    wavelet: str = "rbio3.9"
    levels: int = 3

    def names(self) -> list[str]:
        bands = [f"a{self.levels}", *(f"d{level}" for level in range(self.levels, 0, -1))]
        return [f"{band}_{statistic}" for statistic in ("mean", "sd") for band in bands]

    def __call__(self, signal: Signal, states: Segmentation) -> Floats:
        cycles = states.cycles(rate_hz=_RATE_HZ)
        if not len(cycles):
            return np.full(2 * (self.levels + 1), np.nan)
        signal = zscore(resample(signal.astype(float), from_hz=RATE_HZ, to_hz=_RATE_HZ))
        wavelet = pywt.Wavelet(self.wavelet)
        energies = np.empty((len(cycles), self.levels + 1))
        for energy, (start, end) in zip(energies, cycles[:, [0, 4]], strict=True):
            approximation = np.append(signal[start:end], np.zeros(-(end - start) % 2**self.levels))
            for level in range(self.levels, 0, -1):
                approximation, detail = pywt.dwt(approximation, wavelet)
                energy[level] = detail @ detail
            energy[0] = approximation @ approximation
        return np.concatenate([energies.mean(axis=0), energies.std(axis=0)])
