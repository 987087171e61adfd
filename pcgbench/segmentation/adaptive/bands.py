"""What the network hears: the power in a few bands, each against its own recent level."""

import numpy as np
import scipy.fft
from numpy.lib.stride_tricks import sliding_window_view

from pcgbench.types import RATE_HZ, Floats, Signal

FRAME_HZ = 50
POWER_HZ = 2 * FRAME_HZ
# Each band rises from one of these to the next and falls to the third. All lie below 500 Hz, so a file
# sampled at 1 kHz loses nothing.
_CORNERS_HZ = (15, 32, 55, 90, 150, 260, 460)
BANDS = len(_CORNERS_HZ) - 2
INPUTS = 4 * (BANDS + 1)
_ENVELOPE_HZ = 400
_LEVEL_S = 4


def band_powers(signal: Signal) -> Floats:
    """One row per band at `POWER_HZ`, in whole frames, on a scale that does not depend on the gain."""
    frames = -(-len(signal) * FRAME_HZ // RATE_HZ)
    padded_frames = scipy.fft.next_fast_len(frames + FRAME_HZ // 2, real=True)
    size = padded_frames * RATE_HZ // FRAME_HZ
    audio = signal.astype(float) / (np.abs(signal).max() or 1)
    audio -= audio.mean()
    # A line from the last sample back to the first spares the FFT a step, which would sound like a beat.
    audio = np.append(audio, np.linspace(audio[-1], audio[0], size - len(audio))) / (np.abs(audio).max() or 1)
    spectrum = scipy.fft.rfft(audio.astype(np.float32))

    powers = np.empty((BANDS, 2 * frames), dtype=np.float32)
    step = _ENVELOPE_HZ // POWER_HZ
    for band in range(BANDS):
        low, centre, high = (round(hz * size / RATE_HZ) for hz in _CORNERS_HZ[band : band + 3])
        window = np.sin(np.interp(np.arange(low, high), [low, centre, high], [0, np.pi / 2, np.pi]))
        analytic = scipy.fft.ifft(spectrum[low:high] * window.astype(np.float32), 2 * padded_frames * step)
        power = (analytic.real**2 + analytic.imag**2)[: 2 * frames * step]
        powers[band] = sum(power[phase::step] for phase in range(step))
    return powers


def network_inputs(powers: Floats) -> Floats:
    """Frames by `INPUTS`. Dividing each band by its own level cancels a stethoscope's response.

    For each half of a frame: the bands and their sum against their quiet level, then against their loud one.
    """
    total = powers.sum(axis=0)
    # The floors keep an empty band, and digital silence, from being raised to the level of a sound.
    floor = 1e-6 * _running_quantiles(total[None], (0.9,))[0] + 1e-9 * total.mean() + 1e-20
    log_powers = np.log(np.vstack([powers, total]) + floor)
    quiet, loud = _running_quantiles(log_powers, (0.4, 0.92))
    above_quiet = np.clip(0.4 * (log_powers - quiet), -2, 5) - 0.3
    against_loud = 2 * np.log1p(np.exp(np.minimum(0.5 * (log_powers - loud), 3))) - 0.6
    return np.vstack([above_quiet, against_loud]).T.reshape(-1, INPUTS).astype(np.float32)


def _running_quantiles(rows: Floats, shares: tuple[float, ...]) -> Floats:
    """Quantiles over `_LEVEL_S`, taken about every second and joined by lines: shares by rows by time."""
    length = rows.shape[1]
    width = min(_LEVEL_S * POWER_HZ, length)
    starts = np.linspace(0, length - width, 1 + -(-(length - width) // POWER_HZ)).astype(int)
    ordered = np.sort(sliding_window_view(rows, width, axis=1)[:, starts], axis=2)
    levels = ordered[:, :, [int(share * width) for share in shares]].transpose(2, 0, 1)
    place = np.interp(np.arange(length), starts + width / 2, np.arange(len(starts)))
    before = place.astype(int)
    after = np.minimum(before + 1, len(starts) - 1)
    weight = (place - before).astype(rows.dtype)
    return levels[..., before] * (1 - weight) + levels[..., after] * weight
