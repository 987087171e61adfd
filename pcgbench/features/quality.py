"""Signal quality: does the envelope pulse, and does it repeat like a heartbeat?

Every value is a mean over windows of one length, so none tells how long the recording is.
"""

from dataclasses import dataclass

import numpy as np
import scipy.fft
from numpy.lib.stride_tricks import sliding_window_view

from pcgbench.dsp.bands import band_power, remove_rumble
from pcgbench.states import Segmentation
from pcgbench.types import RATE_HZ, Floats, Signal

_EDGES_HZ = (25, 80, 200, 450)
_MEASURES = (
    "repeat",
    "repeat_worst",
    "repeat_log",
    "range",
    "peakiness",
    "skewness",
    "duty",
    "unevenness",
    "share",
)
_FRAME_HZ = 50
_CYCLE_S = (0.27, 1.6)


@dataclass(frozen=True)
class Block:
    """`segmented` adds the segmenter's confidence and the share of the recording in whole cycles."""

    window_s: float = 4.0
    segmented: bool = False

    def names(self) -> list[str]:
        names = [f"{measure}_{low}hz" for measure in _MEASURES for low in _EDGES_HZ[:-1]]
        return [*names, "tonality", *(("confidence", "coverage") if self.segmented else ())]

    def __call__(self, signal: Signal, states: Segmentation | None = None) -> Floats:
        if len(signal) < RATE_HZ or not np.ptp(signal):
            return np.full(len(self.names()), np.nan)
        filtered = remove_rumble(signal)
        power = band_power(filtered, _EDGES_HZ, window_s=0.064, frame_hz=_FRAME_HZ) + 1e-6
        width = min(round(self.window_s * _FRAME_HZ), len(power))
        windows = sliding_window_view(np.sqrt(power), width, axis=0)[:: width // 2]
        logs = np.log(windows)
        low, middle, high, top = np.percentile(logs, [10, 50, 90, 99], axis=-1)
        centred = windows - windows.mean(axis=-1, keepdims=True)
        skewness = (centred**2 * centred).mean(axis=-1) / (centred.std(axis=-1) ** 3 + 1e-18)
        quarters = np.stack([part.max(axis=-1) for part in np.array_split(logs, 4, axis=-1)])
        repeat = _repetition(windows)
        measures = [
            repeat.mean(axis=0),
            np.percentile(repeat, 20, axis=0),
            _repetition(logs).mean(axis=0),
            (high - low).mean(axis=0),
            (top - high).mean(axis=0),
            skewness.mean(axis=0),
            ((middle - low) / (high - low + 1e-6)).mean(axis=0),
            quarters.std(axis=0).mean(axis=0),
            (high - high.max(axis=-1, keepdims=True)).mean(axis=0),
        ]
        extras = [_tonality(filtered)]
        if self.segmented and states is not None:
            cycles = states.cycles_s()
            # What lies before the first S1 and after the last would weigh more in a short recording.
            span_s = states.bounds_s[-1] - 1.5 * 60 / states.heart_rate_bpm()
            extras += [
                states.confidence,
                float(np.minimum(1, np.sum(cycles[:, 4] - cycles[:, 0]) / np.maximum(span_s, 1))),
            ]
        return np.concatenate([*measures, extras])


def _tonality(signal: Signal) -> float:
    """How jagged the spectrum of a quarter second is: high for hum, voices and music."""
    power = band_power(signal, np.arange(20, 230) * 2000 / 1024, window_s=0.256, frame_hz=4) + 1e-9
    around = sliding_window_view(power, 21, axis=1).mean(axis=-1)
    weight = power[:, 10:-10]
    return float(np.mean((weight * np.log(weight / around)).sum(axis=1) / weight.sum(axis=1)))


def _repetition(windows: Floats) -> Floats:
    """The highest autocorrelation at the lag of a plausible cycle."""
    centred = windows - windows.mean(axis=-1, keepdims=True)
    spectrum = scipy.fft.rfft(centred, 2 * windows.shape[-1])
    correlation = scipy.fft.irfft(spectrum.real**2 + spectrum.imag**2)
    shortest, longest = (round(lag_s * _FRAME_HZ) for lag_s in _CYCLE_S)
    lags = slice(shortest, min(longest, windows.shape[-1]))
    return correlation[..., lags].max(axis=-1) / (correlation[..., 0] + 1e-12)
