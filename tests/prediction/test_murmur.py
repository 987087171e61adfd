"""The shipped `murmur` model, on simulated hearts whose generator it was never trained on."""

import numpy as np
import pytest
import scipy.signal

import pcgbench
from pcgbench.augmentation.devices import noise_gate
from pcgbench.corpora.simulated.synthesis import simulate_recording
from pcgbench.inputs.audio.reading import read_audio
from pcgbench.prediction.model_file import load_model
from pcgbench.prediction.pictures import murmur_figure
from pcgbench.prediction.places import places_heard
from pcgbench.prediction.stress import GAIN_CONTROLS
from pcgbench.prediction.wording import REASONS
from pcgbench.segmentation.accuracy import count_matches, f1
from pcgbench.types import ABNORMAL, NORMAL, UNSURE

MODEL = load_model()


def recording(seed=0, **options):
    return simulate_recording(np.random.default_rng(seed), **{"seconds": 12} | options)


def noise(length, low_hz, high_hz):
    band = scipy.signal.butter(2, (low_hz, high_hz), "bandpass", fs=2000, output="sos")
    sound = scipy.signal.sosfilt(band, np.random.default_rng(0).normal(size=length))
    return sound / sound.std()


@pytest.mark.parametrize("seconds", [2.5, 12])
@pytest.mark.parametrize(
    ("shape", "finding"), [("holosystolic", "systolic"), ("ejection", "systolic"), ("diastolic", "diastolic")]
)
def test_a_loud_murmur_is_heard_in_its_phase_even_in_a_short_clip(shape, finding, seconds):
    analysis = MODEL.analyse(recording(murmur=0.4, murmur_shape=shape, seconds=seconds).signal)
    assert analysis.answer == ABNORMAL
    assert [name for name, probability in analysis.findings.items() if probability > 0.5] == [finding]


def test_a_rumble_from_s2_into_s1_is_a_diastolic_murmur_and_leaves_the_states_in_place():
    heart = recording()
    time_s, states = np.arange(len(heart.signal))[:, None] / 2000, heart.annotations["reference"]
    on = ((time_s > states.cycles_s()[:, 3] + 0.05) & (time_s < states.cycles_s()[:, 4])).any(axis=1)
    analysis = MODEL.analyse(heart.signal + heart.signal.std() * on * noise(len(on), 40, 120))
    assert analysis.answer == ABNORMAL and analysis.findings["diastolic"] > 0.5
    assert f1(*count_matches(analysis.states, states)) > 90


@pytest.mark.parametrize("name", GAIN_CONTROLS)
def test_a_gain_control_reverses_no_verdict(name):
    for murmur, wrong in ((0, ABNORMAL), (0.2, NORMAL)):
        altered = GAIN_CONTROLS[name](recording(murmur=murmur).signal, np.random.default_rng(0))
        assert MODEL.analyse(altered).answer != wrong


def test_a_few_cycles_never_turn_a_normal_heart_abnormal_and_mostly_get_a_verdict():
    answers = [MODEL.analyse(recording(seed, seconds=2 + seed / 10).signal).answer for seed in range(20)]
    assert ABNORMAL not in answers and answers.count(NORMAL) >= 15


def test_normal_needs_quiet():
    signal = recording().signal
    assert MODEL.analyse(signal).answer == NORMAL
    analysis = MODEL.analyse(signal + 0.316 * signal.std() * noise(len(signal), 20, 900))
    assert (analysis.answer, analysis.reason) == (UNSURE, REASONS["masked"])


def test_an_ecg_and_breathing_are_no_heart():
    time_s = np.arange(30_000) / 2000
    waves = ((0.2, 0.02, 0.1), (0.36, 0.01, 1), (0.385, 0.008, -0.3), (0.62, 0.045, 0.3))
    ecg = sum(height * np.exp(-0.5 * ((time_s % 0.85 - at) / width) ** 2) for at, width, height in waves)
    breathing = (0.05 + np.sin(np.pi * time_s / 1.6) ** 2) * noise(len(time_s), 100, 500)
    for sound in (ecg + 0.005 * noise(len(ecg), 1, 150), breathing):
        analysis = MODEL.analyse(sound)
        assert analysis.reason in (REASONS["no_heart"], REASONS["no_cycle"]) and not analysis.remarks


@pytest.mark.parametrize(
    ("options", "remarks"),
    [
        ({}, ()),
        ({"irregularity": 0.25}, ("uneven rhythm",)),
        ({"heart_rate_bpm": 36}, ("rate under 40 bpm",)),
        ({"heart_rate_bpm": 195}, ("rate over 180 bpm",)),
    ],
)
def test_rhythm_and_rate_are_remarks_and_leave_the_label(options, remarks):
    analysis = MODEL.analyse(recording(seconds=20, **options).signal)
    assert (analysis.answer, analysis.remarks) == (NORMAL, remarks)


@pytest.mark.parametrize(("state", "low_hz", "part"), [(1, 320, "late systole"), (3, 170, "early diastole")])
def test_the_picture_frames_the_place_and_pitch_of_a_murmur(state, low_hz, part):
    heart = recording()
    time_s, cycles = np.arange(len(heart.signal))[:, None] / 2000, heart.annotations["reference"].cycles_s()
    share = (time_s - cycles[:, state]) / (cycles[:, state + 1] - cycles[:, state])
    on = ((share > 0.5) & (share < 1) if state == 1 else (share > 0) & (share < 0.4)).any(axis=1)
    analysis = MODEL.analyse(heart.signal + heart.signal.std() * on * noise(len(on), low_hz, 1.3 * low_hz))
    (place,) = places_heard(MODEL, analysis)
    lowest, _, highest, _ = str(place).removeprefix(f"{part}, ").split()
    assert low_hz / 2 < int(lowest) <= 1.15 * low_hz <= int(highest) < 2.5 * low_hz
    assert str(place) in murmur_figure(MODEL, analysis).axes[0].get_title()
    robust = load_model("robust")
    assert murmur_figure(robust, robust.analyse(heart.signal)) is None


@pytest.mark.parametrize(("record", "label"), [("a0022", "abnormal"), ("a0071", "normal")])
def test_noise_a_gate_or_a_short_clip_never_reverses_a_real_verdict(physionet_dir, record, label):
    signal = read_audio(physionet_dir / "training-a" / f"{record}.wav")
    assert pcgbench.predict(signal, rate_hz=2000).label == label
    for degraded in (
        signal + 0.316 * signal.std() * noise(len(signal), 20, 900),
        noise_gate(signal, open_share=1 / 3, depth_db=30),
        signal[4000:10_000],
    ):
        assert pcgbench.predict(degraded, rate_hz=2000).label in (label, "unsure")
