"""Murmurs simulated from their physiology, on real normal recordings.

A murmur is band noise under an envelope that is the same in every beat, give or take breathing.
"""

from collections.abc import Callable, Sequence

import numpy as np

from pcgbench.augmentation.devices import companded, levelled, rerecorded
from pcgbench.augmentation.effects import (
    Range,
    excerpt,
    log_uniform,
    random_sensor,
    shaped,
    time_stretch,
    unit_power,
)
from pcgbench.dsp.bands import remove_rumble
from pcgbench.states import DIASTOLE, S1, S2, SYSTOLE, Segmentation
from pcgbench.types import RATE_HZ, Floats, Signal

Rng = np.random.Generator

_KNOTS_HZ = np.geomspace(5, RATE_HZ / 2, 32)
# A murmur that the recording's own noise hides would teach that noise is a murmur.
_ABOVE_NOISE_DB = (2, 9)
# Short clips with silent pauses. Without them, only noise suppression would leave such pauses, and the
# classifier would learn to distrust whatever lies between.
_TIDY_SHARE = 0.3


class Heart:
    """A recording, and where in its cycle each sample lies."""

    def __init__(self, signal: Signal, states: Segmentation, rng: Rng) -> None:
        self.signal, self.rng = remove_rumble(signal, cutoff_hz=15).astype(float), rng
        if rng.random() < 0.3:  # The corpora have few recordings as quiet as the best stethoscopes give.
            self.signal = companded(self.signal, exponent=rng.uniform(0.3, 1.2), window_s=0.06)
        times_s = np.arange(len(signal)) / RATE_HZ
        span = np.searchsorted(states.bounds_s[1:-1], times_s, side="right")
        self.state = states.states[span]
        self.since_s, self.until_s = times_s - states.bounds_s[span], states.bounds_s[span + 1] - times_s
        share = self.since_s / (self.since_s + self.until_s + 1e-9)
        # From 0 at the onset of S1, through systole from 1 to 2, to 4 at the end of diastole.
        self.phase = np.where(self.state >= S1, self.state - S1 + share, -1)
        self.sway = rng.lognormal(0, 0.12, len(states.states))[span]
        self.sounds = np.isin(self.state, (S1, S2))
        self.level = _loudness(self.signal[self.sounds])

    def over_cycle(self, phases: list[float], heights: list[float]) -> Floats:
        return np.interp(self.phase, phases, heights, left=0, right=0)

    def scale_sound(self, state: int, gain_db: Range) -> None:
        start, gain = state - S1, 10 ** (self.rng.uniform(*gain_db) / 20)
        self.signal *= 1 + (gain - 1) * self.over_cycle(
            list(start + np.array([0, 0.15, 0.85, 1])), [0, 1, 1, 0]
        )

    def silence_pauses(self) -> None:
        pauses = self.over_cycle([0.9, 1.25, 1.85, 2.05, 2.9, 3.15, 3.93, 4], [0, 1, 1, 0, 0, 1, 1, 0])
        self.signal *= 10 ** (-self.rng.uniform(15, 40) * pauses / 20)

    def add_flow(self, envelope: Floats, low_hz: Range, octaves: Range, level_db: Range) -> None:
        """`level_db` is that of the murmur's peak, against the heart sounds."""
        rng, low = self.rng, log_uniform(self.rng, *low_hz)
        high = low * 2 ** rng.uniform(*octaves)
        below, above = (low / _KNOTS_HZ) ** rng.uniform(3, 8), (_KNOTS_HZ / high) ** rng.uniform(2, 9)
        gain_db = -10 * np.log10((1 + below) * (1 + above))
        flow = unit_power(shaped(rng.standard_normal(len(envelope)), _KNOTS_HZ, gain_db))
        noise = shaped(self.signal, _KNOTS_HZ, gain_db - gain_db.max())[~self.sounds]
        least = np.median(np.abs(noise)) / 0.6745 if len(noise) else 0
        least *= 10 ** (rng.uniform(*_ABOVE_NOISE_DB) / 20)
        # The ear is keener at a higher pitch, where a murmur is heard although it is far fainter.
        peak_db = rng.uniform(*level_db) - rng.uniform(0, 8) * max(np.log2(low / 120), 0)
        self.signal += max(self.level * 10 ** (peak_db / 20), least) * envelope * self.sway * flow

    def add_rumble(self, envelope: Floats, level_db: Range) -> None:
        """As `add_flow`, at the pitch of the heart's own sounds, which come through the same chest wall."""
        sounds = np.abs(np.fft.rfft(self.signal * self.sounds))
        flow = np.fft.irfft(sounds * np.fft.rfft(self.rng.standard_normal(len(envelope))), len(envelope))
        least = _loudness(self.signal[~self.sounds]) * 10 ** (self.rng.uniform(*_ABOVE_NOISE_DB) / 20)
        peak = max(self.level * 10 ** (self.rng.uniform(*level_db) / 20), least)
        self.signal += peak * envelope * self.sway * unit_power(flow)

    def add_click(self, age_s: Floats, state: int, pitch_hz: Range, level_db: Range) -> None:
        """A short sound within `state`, centred where `age_s` is 0."""
        pitch, height = log_uniform(self.rng, *pitch_hz), 1.4 * 10 ** (self.rng.uniform(*level_db) / 20)
        envelope = np.exp(-np.minimum((age_s * pitch / self.rng.uniform(0.7, 1.5)) ** 2, 50))
        self.signal += (
            self.level * height * (self.state == state) * envelope * np.sin(2 * np.pi * pitch * age_s)
        )


def add_ejection(heart: Heart) -> None:
    """Aortic or pulmonary stenosis: a harsh diamond. As it worsens it peaks later, and S2 is lost."""
    rng, peak = heart.rng, heart.rng.uniform(1.0, 1.65)
    is_severe = rng.random() < 0.4
    if is_severe:
        heart.scale_sound(S1, (-10, 0))
        heart.scale_sound(S2, (-30, -3))
    phases = [rng.uniform(0.4, 1), peak, min(peak + rng.uniform(0.45, 1.1), 2.3)]
    envelope = heart.over_cycle(phases, [0, 1, 0]) ** rng.uniform(0.5, 1.3)
    heart.add_flow(envelope, (45, 170), (0.7, 2), (-8, 12) if is_severe else (-22, 3))


def add_holosystolic(heart: Heart) -> None:
    """Mitral or tricuspid regurgitation, or a septal defect: a blowing plateau from a soft S1 into S2."""
    rng = heart.rng
    if rng.random() < 0.4:
        heart.scale_sound(S1, (-12, 0))
    phases = [rng.uniform(0.3, 0.7), rng.uniform(0.75, 1.1), rng.uniform(1.7, 2.1), rng.uniform(2.15, 2.5)]
    envelope = heart.over_cycle(phases, [0, rng.uniform(0.6, 1), rng.uniform(0.4, 1), 0])
    heart.add_flow(envelope, (65, 420), (0.7, 2), (-24, 5))


def add_prolapse(heart: Heart) -> None:
    """Mitral prolapse: a click in mid-systole, then a murmur that swells up to S2."""
    rng, onset = heart.rng, heart.rng.uniform(0.15, 0.55)
    if rng.random() < 0.7:
        heart.add_click((1 - onset) * heart.since_s - onset * heart.until_s, SYSTOLE, (90, 280), (-8, 6))
    envelope = heart.over_cycle([1 + onset, rng.uniform(1.65, 2), rng.uniform(2.1, 2.4)], [0, 1, 0]) ** 0.7
    heart.add_flow(envelope, (70, 380), (0.7, 1.8), (-20, 3))


def add_regurgitation(heart: Heart) -> None:
    """Aortic or pulmonary regurgitation: high and soft, and fading from S2 on as the pressures even out."""
    fading = np.exp(-heart.since_s / log_uniform(heart.rng, 0.12, 0.5)) * np.minimum(heart.until_s / 0.05, 1)
    envelope = np.where(heart.state == DIASTOLE, fading, heart.over_cycle([2.3, 2.7, 3], [0, 1, 1]))
    heart.add_flow(envelope, (85, 380), (0.7, 1.8), (-22, 2))


def add_stenosis(heart: Heart) -> None:
    """Mitral stenosis: a loud S1, a soft S2, a snap as the valve opens, and then a low rumble.

    The rumble fades as the atrium empties, and swells into S1 as it contracts, unless it fibrillates. In a
    mild case only that swell is heard.
    """
    rng, opening_s = heart.rng, heart.rng.uniform(0, 0.06)
    if rng.random() < 0.6:
        heart.scale_sound(S1, (0, 7))
        heart.scale_sound(S2, (-12, 0))
    age_s = heart.since_s - opening_s
    if rng.random() < 0.6:
        heart.add_click(age_s, DIASTOLE, (60, 220), (-10, 3))
    filling = np.clip(age_s / rng.uniform(0.02, 0.15), 0, 1) * np.exp(-age_s / log_uniform(rng, 0.2, 2))
    atrial = np.clip(1 - heart.until_s / rng.uniform(0.12, 0.3), 0, 1) ** rng.uniform(0.5, 1)
    early, late = ((1, 0), (1, rng.uniform(0.7, 2)), (rng.uniform(0, 0.3), 1))[
        rng.choice(3, p=(0.3, 0.45, 0.25))
    ]
    into_s1 = late * heart.over_cycle([0, 0.25, 0.5], [1, 1, 0])
    envelope = np.where(heart.state == DIASTOLE, np.maximum(early * filling, late * atrial), into_s1)
    envelope /= envelope.max() or 1
    if rng.random() < 0.4:
        heart.add_rumble(envelope, (-22, 0))
    else:
        heart.add_flow(envelope, (32, 110), (0.7, 1.8), (-24, 5))


def add_gallop(heart: Heart) -> None:
    """No murmur: one low thud, as the ventricle fills after S2 or as the atrium contracts before S1."""
    rng = heart.rng
    age_s = (
        heart.since_s - rng.uniform(0.06, 0.13)
        if rng.random() < 0.6
        else heart.until_s - rng.uniform(0.02, 0.06)
    )
    heart.add_click(age_s, DIASTOLE, (30, 70), (-16, 0))


def add_duct(heart: Heart) -> None:
    """An open arterial duct: swells through systole, peaks at S2, and fades through diastole."""
    rng, least = heart.rng, heart.rng.uniform(0.05, 0.35)
    phases = [0, 0.8, rng.uniform(1.7, 2.4), rng.uniform(3.2, 3.6), 4]
    envelope = heart.over_cycle(phases, [least, least + 0.1, 1, rng.uniform(0.4, 0.7), least])
    heart.add_flow(envelope, (60, 200), (1, 2), (-15, 5))


Lesions = Sequence[Sequence[Callable[[Heart], None]]]

_SYSTOLIC: Lesions = [[add_ejection]] * 2 + [[add_holosystolic]] * 2 + [[add_prolapse]]
_BOTH: Lesions = (
    [[add_duct]] * 2 + [[add_ejection, add_regurgitation]] * 2 + [[add_holosystolic, add_stenosis]]
)


def _with_one_of(
    lesions: Lesions, recorder: Callable[[Signal, Segmentation, Rng], Signal] = rerecorded
) -> Callable[[Signal, Segmentation, Rng], Signal]:
    def simulated(signal: Signal, states: Segmentation, rng: Rng) -> Signal:
        is_tidy = recorder is rerecorded and rng.random() < _TIDY_SHARE
        if is_tidy:
            signal, states = excerpt(signal, states, rng.uniform(2, 5), rng)
        heart = Heart(signal, states, rng)
        if is_tidy:
            heart.silence_pauses()
        for add in lesions[int(rng.integers(len(lesions)))]:
            add(heart)
        if is_tidy:
            return random_sensor(time_stretch(heart.signal, states, rng, speed=(0.8, 1.25))[0], rng)
        return recorder(heart.signal, states, rng)

    return simulated


# The kinds of training copy. A heart without a murmur takes the same road, so that only the murmur tells.
no_murmur = _with_one_of([[add_gallop]] + [[]] * 7)
levelled_normal = _with_one_of([[]], levelled)
systolic = _with_one_of(_SYSTOLIC)
levelled_systolic = _with_one_of(_SYSTOLIC, levelled)
regurgitation = _with_one_of([[add_regurgitation]])
stenosis = _with_one_of([[add_stenosis]])
continuous = _with_one_of(_BOTH)


def any_lesion(signal: Signal, states: Segmentation, rng: Rng) -> Signal:
    """For the segmenter, so the states stay in place. A rumble misleads it most, and comes most often."""
    heart = Heart(signal, states, rng)
    if rng.random() < _TIDY_SHARE:
        heart.silence_pauses()
    lesions = [
        *_SYSTOLIC,
        *_SYSTOLIC,
        *_BOTH[1::2],
        *[[add_stenosis]] * 10,
        [add_regurgitation],
        *[[add_gallop]] * 2,
    ]
    for add in lesions[rng.integers(len(lesions))]:
        add(heart)
    return heart.signal


def _loudness(values: Floats) -> float:
    """The RMS of Gaussian noise with the same 90th percentile, which a knock on the sensor does not move."""
    return float(np.percentile(np.abs(values), 90) / 1.645) if len(values) else 1.0
