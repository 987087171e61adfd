"""One signal from several channels: the mean of those that are alike, or else the one with the heart."""

import numpy as np

from pcgbench.types import RATE_HZ, Floats, Mask, Signal

# Channels that correlate this well carry one sound.
_ALIKE = 0.95
# A channel with this share of another's power, 20 dB down, and no heart, has no microphone on it.
_DEAD = 0.01
# Below this `_heart_likeness`, nothing was heard to beat.
_NO_HEART = 0.04
_FRAME_HZ, _WINDOW_S, _MOST_WINDOWS = 50, 6, 20
# Cycles of 0.28 to 2 s, in frames.
_LAGS = np.arange(14, 101)
# S1 and S2 together fill more of the time than lies above this percentile.
_LOUD = 85


def heart_channel(channels: Floats, live: Mask) -> tuple[Signal, str | None]:
    """The signal, and what to tell the user if another sound was left out. `live` channels are not silent."""
    if live.sum() < 2 or len(channels) < RATE_HZ // 2:
        return np.ascontiguousarray(channels[:, live.argmax()]), None
    products = _products(channels)
    power = products.diagonal()
    # Slopes too: a shared rumble or hum can hide that channels differ where murmurs are.
    alike = live & _correlated(products) & _correlated(_products(np.diff(channels, axis=0)))
    best = int(np.where(live, power, 0).argmax())
    if (live & ~alike[best]).any():
        likeness = np.array([_heart_likeness(channel) for channel in channels.T])
        eligible = live & ((power >= _DEAD * power[best]) | (likeness > _NO_HEART))
        best = int(np.where(eligible, likeness, -np.inf).argmax())
    used = alike[best] & (power >= _DEAD * power[best])
    used[best] = True
    weights = np.where(products[used.argmax()] < 0, -1, 1) * used / used.sum()
    signal = channels @ weights.astype(np.float32)
    if not (live & ~used & (power >= _DEAD * power[best])).any():
        return signal, None
    numbers = " and ".join(f"channel {index + 1}" for index in np.flatnonzero(used))
    return signal, (
        f"its {len(live)} channels differ. Used {numbers}, which sounds most like a heart; "
        "--channel chooses another."
    )


def _products(channels: Floats) -> Floats:
    return np.einsum("ti,tj->ij", channels, channels, dtype=np.float64)


def _correlated(products: Floats) -> Mask:
    return products**2 >= _ALIKE**2 * np.outer(products.diagonal(), products.diagonal())


def _heart_likeness(signal: Signal) -> float:
    """From 0 to 1: whether short bursts of sound, at a heart's pitch, recur at a heart's rate."""
    windows = np.array_split(signal, max(1, len(signal) // (_WINDOW_S * RATE_HZ)))
    echoes = np.array([_echoes(window) for window in windows[:: len(windows) // _MOST_WINDOWS + 1]])
    # A heart keeps nearly the same lag from window to window; chance does not.
    nearby = np.lib.stride_tricks.sliding_window_view(echoes, 3, axis=1).max(axis=2)
    return float(nearby.mean(axis=0).max())


def _echoes(window: Signal) -> Floats:
    """The autocorrelation of the bursts at each of `_LAGS`, less as they sound less like a heart's."""
    size = RATE_HZ // _FRAME_HZ
    frames, length = len(window) // size, 1 << (len(window) - 1).bit_length()
    spectrum, hz = np.fft.rfft(window.astype(float), length), np.fft.rfftfreq(length, 1 / RATE_HZ)

    def power(low_hz: float, high_hz: float) -> Floats:
        gain = 1 / (1 + (hz / high_hz) ** 8) - 1 / (1 + (hz / low_hz) ** 8)
        band = np.fft.irfft(spectrum * gain)[: frames * size]
        return np.convolve((band**2).reshape(-1, size).mean(axis=1), [0.25, 0.5, 0.25], "valid") + 1e-30

    below, heart, above = power(2, 20), power(40, 200), power(300, RATE_HZ)
    # Steady hiss and hum drop out of these differences. So does an ECG's one brief spike per cycle.
    slow, sound, shrill = (np.ptp(np.percentile(band, [30, _LOUD])) for band in (below, heart, above))
    # An ECG or a pulse wave lies below a heart's pitch; voices, music and breath above it.
    pitch = sound / (sound + 0.1 * slow + shrill + 1e-30)
    loud = np.percentile(heart, _LOUD)
    envelope = np.sqrt(np.minimum(heart, loud))
    envelope -= np.convolve(np.pad(envelope, 6, "edge"), np.ones(13) / 13, "valid")
    echoes = np.correlate(np.pad(envelope, (0, _LAGS[-1])), envelope, "valid")
    return pitch * sound / loud * echoes[_LAGS] / (echoes[0] + 1e-60)
