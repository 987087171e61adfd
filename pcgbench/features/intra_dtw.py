"""How much a recording's beats differ from their medoid and their neighbours (González Ortiz et al. 2016)."""

from dataclasses import dataclass

import numpy as np

from pcgbench.dsp.beats import envelope_beats, medoid
from pcgbench.dsp.filters import zscore
from pcgbench.dtw import pair_distances
from pcgbench.states import Segmentation
from pcgbench.types import Floats, Signal


@dataclass(frozen=True)
class Block:
    points: int = 480
    band_share: float = 0.1

    def names(self) -> list[str]:
        statistics = ("mean", "sd", "q1", "q2", "q3")
        return [f"{kind}_{statistic}" for kind in ("medoid", "neighbour") for statistic in statistics]

    def __call__(self, signal: Signal, states: Segmentation) -> Floats:
        beats = zscore(envelope_beats(signal, states, points=self.points))
        if len(beats) < 2:
            return np.full(10, np.nan)
        band = round(self.band_share * self.points)
        earlier = np.arange(len(beats) - 1)
        kinds = medoid(beats, band=band)[1], pair_distances(beats, beats, earlier, earlier + 1, band=band)
        return np.array([[d.mean(), d.std(), *np.percentile(d, [25, 50, 75])] for d in kinds]).ravel()
