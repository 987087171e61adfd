import numpy as np
import pytest

from pcgbench.augmentation import effects
from pcgbench.corpora.simulated.synthesis import simulate_recording
from pcgbench.segmentation.frames import states_at
from pcgbench.types import RATE_HZ

RECORDING = simulate_recording(np.random.default_rng(0))
SIGNAL, STATES = RECORDING.signal, RECORDING.annotations["reference"]
CHANGES = [
    effects.random_sensor,
    effects.add_ringing,
    effects.add_noise,
    effects.add_bursts,
]


def power_by_state(signal, states):
    labels = states_at(states, np.arange(len(signal)) / RATE_HZ)
    return {state: np.mean(signal[labels == state] ** 2) for state in range(1, 5)}


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_is_seeded_scales_with_the_gain_and_spares_its_input(change):
    signal = SIGNAL.astype(float)
    changed = change(signal, np.random.default_rng(1))
    np.testing.assert_array_equal(signal, SIGNAL)
    assert changed.shape == signal.shape and not np.allclose(changed, signal)
    np.testing.assert_allclose(change(8 * signal, np.random.default_rng(1)), 8 * changed, atol=1e-9)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("length", [1, 50, 3000])
def test_silence_stays_silent(change, length):
    assert not change(np.zeros(length), np.random.default_rng(0)).any()


@pytest.mark.parametrize("change", [effects.random_sensor, effects.add_ringing])
def test_filters_leave_a_sound_in_place(change):
    click = (np.arange(4000) == 2000).astype(float)
    for seed in range(10):
        power = change(click, np.random.default_rng(seed)) ** 2
        assert np.average(np.arange(4000), weights=power) == pytest.approx(2000, abs=1)


def test_noise_has_the_level_asked_for():
    tone = np.sin(2 * np.pi * 100 * np.arange(8000) / RATE_HZ)
    noise = effects.add_noise(tone, np.random.default_rng(0), snr_db=(20, 20)) - tone
    assert np.mean(noise**2) == pytest.approx(0.005, rel=0.02)


@pytest.mark.parametrize("speed", [0.7, 1.5])
def test_the_states_follow_a_stretch(speed):
    signal, states = effects.time_stretch(SIGNAL, STATES, np.random.default_rng(0), speed=(speed, speed))
    assert states.heart_rate_bpm() == pytest.approx(speed * STATES.heart_rate_bpm(), rel=0.01)
    assert states.bounds_s[-1] == pytest.approx(len(signal) / RATE_HZ)
    assert power_by_state(signal, states) == pytest.approx(power_by_state(SIGNAL, STATES), rel=0.05)


def test_non_cardiac_sounds_have_unit_power():
    for seed in range(30):
        assert np.mean(effects.non_cardiac(4000, np.random.default_rng(seed)) ** 2) == pytest.approx(1)
