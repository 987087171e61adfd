"""What speaks for a heart: two low, short sounds that stand out, and recur alike and in step."""

from dataclasses import dataclass

import numpy as np
import scipy.fft
import scipy.ndimage

from pcgbench.dsp.bands import FRAME_RATE_HZ, remove_rumble
from pcgbench.dsp.cycle_slots import (
    IN_DIASTOLE,
    IN_S1,
    IN_S2,
    IN_SYSTOLE,
    beats_heard,
    by_state,
    filtered_and_shares,
    quantile,
)
from pcgbench.states import NOISE, Segmentation
from pcgbench.types import RATE_HZ, Floats, Signal

# The bands of `cycle_slots`, pooled: to 80, to 220, to 410 and to 750 Hz.
_POOLS = {"low": slice(0, 2), "middle": slice(2, 5), "high": slice(5, 7), "top": slice(7, 9)}
_PER_POOL = (
    "s1_rise",
    "s2_rise",
    "weaker_rise",
    "likeness",
    "repeat",
    "sounds",
    "quiet",
    "scatter",
    "swell",
    "periodicity",
    "slowness",
)
_COARSE_HZ = 50
_OTHERS = (
    "confidence",
    "coverage",
    "beats",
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
    "pumping",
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
        filtered, power = filtered_and_shares(signal)
        pooled = np.column_stack([power[:, pool].sum(axis=1) for pool in _POOLS.values()])
        frames = 10 * np.log10(np.column_stack([pooled, pooled.sum(axis=1)]))
        beats = by_state(frames, states)
        typical = np.vstack([quantile(part, 0.5) for part in beats])
        s1, s2 = typical[IN_S1].max(axis=0), typical[IN_S2].max(axis=0)
        sounds = np.maximum(s1, s2)
        quiet = np.sort(np.vstack([typical[IN_SYSTOLE], typical[IN_DIASTOLE]]), axis=0)[:5].mean(axis=0)
        scatter = np.hstack([part.var(axis=0).T for part in beats]).mean(axis=1)
        lengths_s, systoles_s = cycles[:, 4] - cycles[:, 0], cycles[:, 2] - cycles[:, 0]
        cycle_s = float(quantile(lengths_s, 0.5))
        per_pool = [
            s1 - quiet,
            s2 - quiet,
            np.minimum(s1, s2) - quiet,
            typical.var(axis=0) / (typical.var(axis=0) + scatter + 1e-6),
            _repeat(frames, cycle_s),
            sounds - sounds[-1],
            sounds[-1] - quiet,
            np.sqrt(scatter),
            typical[IN_DIASTOLE][5:8].mean(axis=0) - typical[IN_DIASTOLE][1:3].mean(axis=0),
            *_recurrence(frames),
        ]
        others = [
            states.confidence,
            np.diff(states.bounds_s)[states.states != NOISE].sum() / states.bounds_s[-1],
            min(beats_heard(states), 8),
            60 / cycle_s,
            quantile(systoles_s, 0.5) / np.sqrt(cycle_s),
            _spread(np.log(systoles_s)),
            _spread(np.log(lengths_s)),
            -abs(s1[-1] - s2[-1]),
            *(np.average(np.arange(4), weights=10 ** (sound[:-1] / 10)) for sound in (s1, s2)),
            _spread(beats[0][..., -1].max(axis=1)) + _spread(beats[2][..., -1].max(axis=1)),
            quantile(frames[:, -1], 0.98) - sounds[-1],
            *_waveform(signal, filtered),
            _tonality(filtered),
            _pumping(beats[3]),
        ]
        return np.append(np.array(per_pool)[:, :-1], others)


def _spread(values: Floats) -> float:
    return float(np.mean(np.abs(values - quantile(values, 0.5))))


def _repeat(frames: Floats, cycle_s: float) -> Floats:
    """The best correlation of each band's level with itself about one cycle later, in the first 12 s."""
    coarse = frames[: 12 * FRAME_RATE_HZ : 2]
    coarse = (coarse - coarse.mean(axis=0)) / (coarse.std(axis=0) + 1e-6)
    lags = np.rint((1 + 0.02 * np.arange(-3, 4)) * cycle_s * FRAME_RATE_HZ / 2).astype(int)
    lags = np.minimum(lags, len(coarse) - 1)
    return np.max(
        [np.einsum("ij,ij->j", coarse[lag:], coarse[:-lag]) / (len(coarse) - lag) for lag in lags], axis=0
    )


def _recurrence(frames: Floats) -> tuple[Floats, Floats]:
    """Without states: how well each band's level repeats at a heart's pace, and how much of it is slower.

    The first is the best correlation at 0.32 to 1.7 s, as a median over stretches of up to 6 s.
    """
    step = FRAME_RATE_HZ // _COARSE_HZ
    levels = frames[: len(frames) // step * step].reshape(-1, step, frames.shape[1]).mean(axis=1).T
    levels = np.maximum(levels, levels.max(axis=1, keepdims=True) - 50)
    slow = scipy.ndimage.uniform_filter1d(levels, _COARSE_HZ)
    count = -(-levels.shape[1] // (6 * _COARSE_HZ))
    width = levels.shape[1] // count
    quick = (levels - slow)[:, : count * width].reshape(len(levels), count, width)
    products = scipy.fft.irfft(np.abs(scipy.fft.rfft(quick, 10 * _COARSE_HZ)) ** 2)
    lags = np.arange(round(0.32 * _COARSE_HZ), min(round(1.7 * _COARSE_HZ), width // 2) + 1)
    best = (products[..., lags] * width / (width - lags)).max(axis=2, initial=0) / (products[..., 0] + 1e-6)
    return quantile(best.T, 0.5), slow.var(axis=1) / (levels.var(axis=1) + 1e-6)


def _pumping(diastoles: Floats) -> float:
    """How closely the bands rise and fall together within a diastole, as under a gain control."""
    changes = np.diff(diastoles[:, 1:-1, :3], axis=1).reshape(-1, 3)
    changes = changes / (np.sqrt(np.mean(changes**2, axis=0)) + 1e-6)
    return float(np.mean(changes * np.roll(changes, 1, axis=1)))


def _waveform(signal: Signal, filtered: Signal) -> tuple[float, float]:
    """An ECG's power lies below hearing, and its spikes point one way; a sound swings both ways."""
    slow = remove_rumble(signal, cutoff_hz=6)
    low, high = np.sort(slow)[[len(slow) // 100, -1 - len(slow) // 100]]
    audible = float(np.mean(slow * filtered)) ** 2
    return -10 * np.log10(audible + 1e-6), abs(high + low) / (high - low + 1e-9)


def _tonality(signal: Signal) -> float:
    """How peaked the spectrum of half a second is: high for hum, voices, music and whatever rings on."""
    width = RATE_HZ // 2
    pieces = signal[: len(signal) // width * width].reshape(-1, width)
    spectra = scipy.fft.rfft(pieces * np.hanning(width).astype(np.float32))[:, 12:400]
    power = (spectra.real**2 + spectra.imag**2).reshape(len(pieces), -1, 2).sum(axis=2).astype(float) + 1e-3
    around = scipy.ndimage.uniform_filter1d(power, 11, axis=1)
    return float(quantile((power * np.log(power / around)).sum(axis=1) / power.sum(axis=1), 0.5))
