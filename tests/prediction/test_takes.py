"""Whole takes and faulty recorders, on simulated hearts."""

import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
import scipy.signal

import pcgbench
from pcgbench.corpora.simulated.synthesis import simulate_recording
from pcgbench.dsp.hum import without_hum

ROOT = Path(__file__).parents[2]


def recording(seed=0, **options):
    return simulate_recording(np.random.default_rng(seed), **{"seconds": 10} | options)


def predict(signal, rate_hz=2000, **options):
    return pcgbench.predict(signal, rate_hz=rate_hz, **options)


def room(seconds):
    return np.random.default_rng(0).normal(0, 0.3 * NORMAL.std(), seconds * 2000)


NORMAL, MURMUR = recording().signal, recording(1, murmur=0.4, heart_rate_bpm=90).signal
FOUR_SITES = np.concatenate([NORMAL, MURMUR, NORMAL, NORMAL])
either = pytest.mark.parametrize(
    ("signal", "label"), [(NORMAL, "normal"), (MURMUR, "abnormal")], ids=["normal", "murmur"]
)


def test_a_murmur_at_one_site_of_four_is_found_and_timed():
    said = predict(FOUR_SITES)
    assert said.label == "abnormal" and said.heart_rate_bpm == pytest.approx(90, rel=0.05)
    np.testing.assert_allclose(said.heard_s, [(10, 20)], atol=2.5)


@either
def test_a_recorder_left_running_is_heard_where_the_heart_is(signal, label):
    take = np.concatenate([room(12), signal, room(6), signal, room(5)])
    said, stretches = predict(take), pcgbench.usable_stretches(take, rate_hz=2000)
    assert (said.label, said.heard_s) == (label, stretches)
    np.testing.assert_allclose(stretches, [(12, 22), (28, 38)], atol=1)
    for segmenter in ("adaptive", "springer"):
        states = pcgbench.segment(take, rate_hz=2000, segmenter=segmenter)
        assert states.bounds_s[[0, -1]].tolist() == [0, 43] and (np.diff(states.bounds_s) > 0).all()
        assert all(any(a - 0.1 < s1 < b for a, b in stretches) for s1 in states.cycles_s()[:, 0])
        assert states.heart_rate_bpm() == pytest.approx(said.heart_rate_bpm, rel=0.05)


def test_without_a_heart_nothing_is_usable():
    assert pcgbench.usable_stretches(room(6), rate_hz=2000) == predict(room(6)).heard_s == ()
    assert pcgbench.usable_stretches(np.zeros(9000), rate_hz=2000) == ()


@either
def test_padding_changes_only_the_times(signal, label):
    plain, padded = predict(signal[:10_000]), predict(np.pad(signal[:10_000], (2000, 10_000)))
    assert (padded.label, padded.heard_s) == (label, ((1, 6),))
    assert padded.probability == pytest.approx(plain.probability, abs=1e-3)


@either
@pytest.mark.parametrize("mains_hz", [49.9, 60.05])
def test_hum_is_removed_and_remarked(signal, label, mains_hz):
    turns = mains_hz * np.arange(len(signal)) / 2000
    hum = 2 * signal.std() * sum(np.sin(2 * np.pi * k * turns + k) / k for k in (1, 2, 3, 5, 9))
    said = predict(signal + hum)
    assert (said.label, said.remarks) == (label, ("mains hum",))
    assert np.std(without_hum(signal + hum) - signal) < 0.05 * hum.std() and without_hum(signal) is None


@pytest.mark.parametrize(("state", "delay_s"), [(2, 0.19), (4, -0.07)], ids=["S3", "S4"])
def test_a_gallop_is_a_remark(state, delay_s):
    thuds = np.zeros(len(NORMAL))
    thuds[(2000 * (recording().annotations["reference"].cycles_s()[:, state] + delay_s)).astype(int)] = 0.2
    thud = np.sin(2 * np.pi * 45 * np.arange(120) / 2000) * np.hanning(120)
    said = predict(NORMAL + np.convolve(thuds, thud, "same"))
    assert (said.label, said.remarks, predict(NORMAL).remarks) == ("normal", ("extra sound",), ())


TELEPHONE = scipy.signal.butter(4, (300, 990), "bandpass", fs=2000, output="sos")


@pytest.mark.parametrize(
    ("spoil", "rate_hz", "cause"),
    [
        (lambda x: scipy.signal.sosfilt(TELEPHONE, x), 2000, "band under"),
        (lambda x: np.round(6 * scipy.signal.resample_poly(x, 4, 1) / x.max()) / 128, 8000, "bit depth"),
        (lambda x: x, 4000, "double speed: check the file's sample rate"),
        (lambda x: np.repeat(x, 2), 2000, "half speed: check the file's sample rate"),
    ],
)
def test_a_fault_of_the_recorder_is_named(spoil, rate_hz, cause):
    said = predict(spoil(MURMUR), rate_hz)
    assert said.label == "unsure" and cause in said.reason


def test_500_hz_is_read_with_its_heart_rate():
    with pytest.warns(UserWarning, match="nothing above 250 Hz"):
        said = predict(scipy.signal.resample_poly(NORMAL, 1, 4), 500)
    assert said.label == "unsure" and "band above 250 Hz" in said.reason
    assert said.heart_rate_bpm == pytest.approx(70, rel=0.05)


# What each release's own code said of FOUR_SITES with its shipped file.
@pytest.mark.parametrize(
    ("commit", "name", "label", "probability"),
    [("0a38b37", "robust.zip", "normal", 0.0702), ("fb77242", "murmur.zip", "normal", 0.0921)],
)
def test_a_released_model_still_hears_a_take_as_a_whole(tmp_path, commit, name, label, probability):
    shown = subprocess.run(
        ["git", "show", f"{commit}:pcgbench/weights/{name}"], cwd=ROOT, capture_output=True
    )
    if shown.returncode:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs the git history")
    (tmp_path / name).write_bytes(shown.stdout)
    said = predict(FOUR_SITES, model=tmp_path / name)
    assert (said.label, said.heard_s) == (label, ((0, 40),))
    assert said.probability == pytest.approx(probability, abs=2e-3)
