import numpy as np
import pytest
import scipy.signal
from hypothesis import given
from hypothesis import strategies as st

from pcgbench.corpora.simulated.synthesis import simulate_recording
from pcgbench.dsp.cycle_slots import by_state, quantile
from pcgbench.features import cycle_map, heart_evidence
from pcgbench.states import Segmentation


def named(block, signal, states):
    return dict(zip(block.names(), block(signal, states), strict=True))


def heart(**options):
    recording = simulate_recording(np.random.default_rng(0), seconds=20, **options)
    return recording.signal, recording.annotations["reference"]


@given(st.integers(1, 30), st.floats(0, 1))
def test_the_quantile_is_numpys(count, share):
    values = np.random.default_rng(count).normal(size=(count, 3))
    np.testing.assert_allclose(quantile(values, share), np.quantile(values, share, axis=0), atol=1e-12)


def test_slots_of_a_ramp_hold_their_middles_and_the_cut_spans_are_left_out():
    states = Segmentation(np.array([0, 0.5, 0.8, 1.6, 1.9, 2.9, 3]), np.array([4, 1, 2, 3, 4, 1]))
    s1, systole, _, diastole = by_state(np.arange(601)[:, None] / 200, states)
    np.testing.assert_allclose(s1[..., 0], [[0.55, 0.65, 0.75]])
    np.testing.assert_allclose(systole[..., 0], [0.85 + 0.1 * np.arange(8)])
    np.testing.assert_allclose(diastole[..., 0], [1.95 + 0.1 * np.arange(10)])


def test_a_tone_shows_at_its_place_only_if_it_is_in_every_beat():
    signal, states = heart()
    time_s, cycles = np.arange(len(signal)) / 2000, states.cycles_s()

    def with_tone(cycles):
        on = ((time_s[:, None] > cycles[:, 3]) & (time_s[:, None] < cycles[:, 4])).any(axis=1)
        return named(cycle_map.Block(), signal + signal.std() * on * np.sin(2 * np.pi * 350 * time_s), states)

    always, sometimes = with_tone(cycles), with_tone(cycles[::3])
    assert always["diastole_5_300hz"] > 15
    assert max(always["systole_4_300hz"], always["diastole_5_80hz"], sometimes["diastole_5_300hz"]) < 3


def test_the_gain_and_a_stethoscopes_response_cancel():
    signal, states = heart(murmur=0.2)
    muffled = -7 * scipy.signal.filtfilt(*scipy.signal.butter(1, 250, fs=2000), signal)
    assert np.abs(cycle_map.Block()(muffled, states) - cycle_map.Block()(signal, states)).mean() < 1


def test_a_heart_is_periodic_and_breathing_is_slow_whatever_the_states():
    signal, states = heart()
    flow = 0.05 + np.sin(np.pi * np.arange(len(signal)) / 2000 / 3.5) ** 2
    breath = flow * np.random.default_rng(0).normal(size=len(signal))
    beating, breathing = (named(heart_evidence.Block(), sound, states) for sound in (signal, breath))
    assert beating["periodicity_middle"] > 0.5 > breathing["periodicity_middle"]
    assert beating["slowness_middle"] < 0.2 < 0.5 < breathing["slowness_middle"]


def test_quiet_follows_the_noise_decibel_for_decibel():
    quiet, noisy = (named(heart_evidence.Block(), *heart(noise=noise)) for noise in (0.02, 0.063))
    assert quiet["quiet_middle"] - noisy["quiet_middle"] == pytest.approx(10, abs=1)
    assert quiet["rate"] == pytest.approx(70, rel=0.05)
