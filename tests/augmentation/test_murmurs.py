import numpy as np
import pandas as pd
import pytest
import scipy.signal
from hypothesis import given
from hypothesis import strategies as st

from pcgbench.augmentation import devices, murmurs
from pcgbench.features.copies import Copy, plan_copies
from pcgbench.states import DIASTOLE, SYSTOLE, Segmentation
from pcgbench.types import ABNORMAL, NORMAL

TIME_S = np.arange(20_000) / 2000
# Cycles of 1 s: S1 0.1 s, systole 0.2 s, S2 0.1 s, diastole 0.6 s.
STATES = Segmentation(
    np.r_[(np.arange(10)[:, None] + [0, 0.1, 0.3, 0.4]).ravel(), 10], np.tile([1, 2, 3, 4], 10)
)
PHASE_S = TIME_S % 1
HEART = np.sin(2 * np.pi * 60 * TIME_S) * sum(np.exp(-(((PHASE_S - at) / 0.015) ** 2)) for at in (0.05, 0.35))


def added(add, seed):
    heart = murmurs.Heart(HEART, STATES, np.random.default_rng(seed))
    before = heart.signal.copy()
    add(heart)
    return heart.signal - before


def power(sound, start_s, stop_s):
    return np.mean(sound[(start_s <= PHASE_S) & (stop_s > PHASE_S)] ** 2)


@pytest.mark.parametrize(
    ("add", "phases"),
    [
        (murmurs.add_ejection, {SYSTOLE}),
        (murmurs.add_holosystolic, {SYSTOLE}),
        (murmurs.add_prolapse, {SYSTOLE}),
        (murmurs.add_regurgitation, {DIASTOLE}),
        (murmurs.add_stenosis, {DIASTOLE}),
        (murmurs.add_gallop, {DIASTOLE}),
        (murmurs.add_duct, {SYSTOLE, DIASTOLE}),
    ],
)
def test_each_lesion_sounds_in_its_own_phase(add, phases):
    for seed in range(8):
        sound = added(add, seed)
        powers = {SYSTOLE: power(sound, 0.11, 0.29), DIASTOLE: power(sound, 0.41, 0.99)}
        assert {phase for phase, value in powers.items() if value > 1e-3 * max(powers.values())} == phases


def test_regurgitation_is_high_and_fades_and_stenosis_rumbles():
    def pitch_hz(sound):
        hz, density = scipy.signal.welch(sound * (PHASE_S > 0.55), 2000)
        return np.average(hz, weights=density)

    high, low = (
        [added(add, s) for s in range(12)] for add in (murmurs.add_regurgitation, murmurs.add_stenosis)
    )
    assert np.median(list(map(pitch_hz, low))) < 150 < 200 < np.median(list(map(pitch_hz, high)))
    assert all(power(sound, 0.4, 0.55) > 2 * power(sound, 0.8, 0.95) for sound in high)


def test_automatic_gain_levels_a_step_and_a_gate_deepens_it():
    tone = np.sin(2 * np.pi * 100 * TIME_S) * np.where(TIME_S < 5, 1, 0.25)

    def step_db(sound):
        return 20 * np.log10(sound[4000:8000].std() / sound[14_000:18_000].std())

    assert step_db(devices.automatic_gain(tone, release_s=0.3, strength=1)) == pytest.approx(0, abs=0.1)
    assert step_db(devices.automatic_gain(tone, release_s=0.3, strength=0.5)) == pytest.approx(6.02, abs=0.1)
    gated = devices.noise_gate(tone, open_share=0.5, depth_db=30)
    assert step_db(gated) == pytest.approx(42.04, abs=0.1)


@pytest.mark.parametrize(("exponent", "step_db"), [(-1, 0), (-0.5, 6.02), (1, 24.08), (5, 42.44)])
def test_a_compander_scales_a_step_of_12_db_up_to_its_limit(exponent, step_db):
    tone = np.sin(2 * np.pi * 100 * TIME_S) * np.where(TIME_S < 5, 1, 0.25)
    sound = devices.companded(tone, exponent=exponent, window_s=0.1)
    assert 20 * np.log10(sound[4000:8000].std() / sound[14_000:18_000].std()) == pytest.approx(
        step_db, abs=0.1
    )


def test_some_stenoses_swell_into_s1_and_some_lose_s2():
    rumbles = [added(murmurs.add_stenosis, seed) for seed in range(12)]
    assert any(power(sound, 0.9, 1) > 10 * power(sound, 0.55, 0.7) for sound in rumbles)
    jets = [HEART + added(murmurs.add_ejection, seed) for seed in range(12)]
    s2 = HEART * (PHASE_S > 0.2)
    assert min(sound @ s2 / (s2 @ s2) for sound in jets) < 0.3


def test_spectral_subtraction_takes_the_noise_and_leaves_the_heart():
    noisy = HEART + np.random.default_rng(0).normal(0, 0.03, len(HEART))
    cleaned = devices.spectral_subtraction(noisy, excess=6, depth_db=30)
    assert power(cleaned, 0.5, 0.9) < 0.05 * power(noisy, 0.5, 0.9)
    assert power(cleaned, 0, 0.1) == pytest.approx(power(HEART, 0, 0.1), rel=0.1)


@given(
    kind=st.sampled_from(
        ["rerecorded_normal", "systolic", "stenosis", "continuous", "other_sound", "levelled_systolic"]
    ),
    seed=st.integers(0, 10_000),
    samples=st.sampled_from([1200, 2000, 20_000]),
    segmented=st.booleans(),
    gain=st.sampled_from([0, 1]),
)
def test_a_copy_is_finite_and_repeatable_whatever_its_source(kind, seed, samples, segmented, gain):
    states = STATES if segmented else Segmentation.unusable(samples / 2000)
    copy = Copy(kind, (seed,), lambda: gain * HEART[:samples], states, "a")
    assert np.isfinite(copy.signal(6)).all()
    np.testing.assert_array_equal(copy.signal(6), copy.signal(6))


def test_real_murmurs_are_copied_from_abnormal_recordings_and_simulated_ones_from_normal():
    records = pd.DataFrame(
        {"label": [NORMAL, ABNORMAL, ABNORMAL], "clean": [True, True, False], "population": "a"}
    )
    plan = plan_copies(records, {"rerecorded_abnormal": 2, "stenosis": 1}, seed=0)
    assert plan.to_numpy().tolist() == [["rerecorded_abnormal", 1, ABNORMAL]] * 2 + [
        ["stenosis", 0, ABNORMAL]
    ]
