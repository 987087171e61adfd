"""Where in the cycle, and at what pitch, a murmur stands out."""

from dataclasses import dataclass

import numpy as np

from pcgbench.dsp.cycle_slots import EDGES_HZ, IN_DIASTOLE, IN_SYSTOLE
from pcgbench.features.cycle_map import SLOT_NAMES
from pcgbench.prediction.model import Analysis, Model
from pcgbench.types import Floats

_PHASES = {"systolic": ("systole", IN_SYSTOLE), "diastolic": ("diastole", IN_DIASTOLE)}


@dataclass(frozen=True)
class Place:
    """A rectangle on the cycle map. `part` says in words which part of the cycle it covers."""

    part: str
    slots: range
    bands: range

    def __str__(self) -> str:
        return f"{self.part}, {EDGES_HZ[self.bands.start]} to {EDGES_HZ[self.bands.stop]} Hz"


def places_heard(model: Model, analysis: Analysis) -> list[Place]:
    """For the likeliest finding and any other above 0.5, where its phase most exceeds a normal one."""
    assert analysis.features is not None
    excess = dict(zip(model.columns, analysis.features - model.typical, strict=True))
    excess_db = np.array(
        [[excess[f"cycle_map/{slot}_{low}hz"] for low in EDGES_HZ[:-1]] for slot in SLOT_NAMES]
    )
    least, places = min(0.5, max(analysis.findings.values(), default=0)), []
    for finding, (phase, slots) in _PHASES.items():
        if analysis.findings.get(finding, -1) >= least:
            bands = _around_peak(np.maximum(excess_db[slots], 0).mean(axis=0), 0.7)
            span = _around_peak(np.maximum(excess_db[slots, bands], 0).mean(axis=1), 0.5)
            count = slots.stop - slots.start
            third = ("early", "mid", "late")[int(1.5 * (span.start + span.stop) / count)]
            part = f"most of {phase}" if len(span) >= 0.75 * count else f"{third} {phase}"
            places.append(Place(part, range(slots.start + span.start, slots.start + span.stop), bands))
    return places


def _around_peak(values: Floats, share: float) -> range:
    """The unbroken stretch around the highest value that stays above `share` of it."""
    peak, gaps = int(values.argmax()), np.flatnonzero(values < share * values.max())
    return range(int(gaps[gaps < peak].max(initial=-1)) + 1, int(gaps[gaps > peak].min(initial=len(values))))
