"""What speaks for a heart: two low, short sounds that stand out, and recur alike and in step."""

from dataclasses import dataclass

import numpy as np
import scipy.ndimage

from pcgbench.dsp.bands import FRAME_RATE_HZ, band_power, remove_rumble
from pcgbench.dsp.cycle_slots import IN_DIASTOLE, IN_S1, IN_S2, IN_SYSTOLE, by_state, frames_db
from pcgbench.states import NOISE, Segmentation
from pcgbench.types import RATE_HZ, Floats, Signal

# The bands of `cycle_slots`, pooled: to 80, to 220, to 410 and to 750 Hz.
_POOLS = {"low": slice(0, 2), "middle": slice(2, 5), "high": slice(5, 7), "top": slice(7, 9)}
_PER_POOL = ("s1_rise", "s2_rise", "weaker_rise", "likeness", "repeat", "sounds", "quiet", "scatter")
_OTHERS = (
    "confidence",
    "coverage",
    "cycles",
    "rate",
    "systole_ratio",
    "systole_spread",
    "cycle_spread",
    "balance",
    "s1_pitch",
    "s2_pitch",
    "loudness_spread",
    "strays",
    "infrasound",
    "lopsided",
    "tonality",
)


@dataclass(frozen=True)
class Block:
    """Levels are in dB. `quiet_*` is how far the quietest part of the cycle lies below the heart sounds."""

    def names(self) -> list[str]:
        return [f"{measure}_{pool}" for measure in _PER_POOL for pool in _POOLS] + list(_OTHERS)

    def __call__(self, signal: Signal, states: Segmentation) -> Floats:
        cycles = states.cycles_s()
        if not len(cycles):
            return np.full(len(self.names()), np.nan)
        power = 10 ** (frames_db(signal) / 10)
        pooled = np.column_stack([power[:, pool].sum(axis=1) for pool in _POOLS.values()])
        frames = 10 * np.log10(np.column_stack([pooled, pooled.sum(axis=1)]))
        beats = by_state(frames, states)
        typical = np.vstack([np.median(part, axis=0) for part in beats])
        s1, s2 = typical[IN_S1].max(axis=0), typical[IN_S2].max(axis=0)
        sounds = np.maximum(s1, s2)
        quiet = np.sort(np.vstack([typical[IN_SYSTOLE], typical[IN_DIASTOLE]]), axis=0)[:5].mean(axis=0)
        scatter = np.hstack([part.var(axis=0).T for part in beats]).mean(axis=1)
        lengths_s, systoles_s = cycles[:, 4] - cycles[:, 0], cycles[:, 2] - cycles[:, 0]
        cycle_s = float(np.median(lengths_s))
        per_pool = [
            s1 - quiet,
            s2 - quiet,
            np.minimum(s1, s2) - quiet,
            typical.var(axis=0) / (typical.var(axis=0) + scatter + 1e-6),
            _repeat(frames, cycle_s),
            sounds - sounds[-1],
            sounds[-1] - quiet,
            np.sqrt(scatter),
        ]
        filtered = remove_rumble(signal)
        others = [
            states.confidence,
            np.diff(states.bounds_s)[states.states != NOISE].sum() / states.bounds_s[-1],
            min(len(cycles), 8),
            60 / cycle_s,
            np.median(systoles_s) / np.sqrt(cycle_s),
            _spread(np.log(systoles_s)),
            _spread(np.log(lengths_s)),
            -abs(s1[-1] - s2[-1]),
            *(np.average(np.arange(4), weights=10 ** (sound[:-1] / 10)) for sound in (s1, s2)),
            _spread(beats[0][..., -1].max(axis=1)) + _spread(beats[2][..., -1].max(axis=1)),
            np.percentile(frames[:, -1], 98) - sounds[-1],
            *_waveform(signal, filtered),
            _tonality(filtered),
        ]
        return np.append(np.array(per_pool)[:, :-1], others)


def _spread(values: Floats) -> float:
    return float(np.mean(np.abs(values - np.median(values))))


def _repeat(frames: Floats, cycle_s: float) -> Floats:
    """The best correlation of each band's level with itself about one cycle later, in the first 12 s."""
    coarse = frames[: 12 * FRAME_RATE_HZ : 2]
    coarse = (coarse - coarse.mean(axis=0)) / (coarse.std(axis=0) + 1e-6)
    lags = np.unique(np.rint(np.linspace(0.94, 1.06, 7) * cycle_s * FRAME_RATE_HZ / 2).astype(int))
    lags = np.minimum(lags, len(coarse) - 1)
    return np.max([(coarse[lag:] * coarse[:-lag]).mean(axis=0) for lag in lags], axis=0)


def _waveform(signal: Signal, filtered: Signal) -> tuple[float, float]:
    """An ECG's power lies below hearing, and its spikes point one way; a sound swings both ways."""
    slow = remove_rumble(signal, cutoff_hz=6)
    low, high = np.percentile(slow, [1, 99])
    audible = float(np.mean(slow * filtered)) ** 2
    return -10 * np.log10(audible + 1e-6), abs(high + low) / (high - low + 1e-9)


def _tonality(signal: Signal) -> float:
    """How peaked the spectrum of half a second is: high for hum, voices, music and whatever rings on."""
    power = band_power(signal[: 12 * RATE_HZ], np.arange(25, 800, 4), window_s=0.5, frame_hz=2) + 1e-9
    around = scipy.ndimage.uniform_filter1d(power, 11, axis=1)
    return float(np.median((power * np.log(power / around)).sum(axis=1) / power.sum(axis=1)))
