"""The shipped segmenters on signals with a known answer."""

import pickle
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import resample_poly

from pcgbench.corpora.public.circor import list_circor
from pcgbench.corpora.public.physionet import list_physionet
from pcgbench.corpora.simulated.synthesis import simulate_recording
from pcgbench.dsp.filters import butterworth
from pcgbench.errors import PcgError
from pcgbench.segmentation import SEGMENTERS, load_segmenter
from pcgbench.segmentation.accuracy import count_matches, f1
from pcgbench.segmentation.frames import states_at
from pcgbench.segmentation.springer.biquad import zero_phase
from pcgbench.segmentation.springer.envelopes import _to_frames, remove_spikes
from pcgbench.states import NOISE, Segmentation
from pcgbench.types import RATE_HZ


def heart(seed=0, **options):
    recording = simulate_recording(np.random.default_rng(seed), **{"seconds": 15, **options})
    return recording.signal, recording.annotations["reference"]


def score(name, recordings, **options):
    segmenter = load_segmenter(name)
    counts = [count_matches(segmenter.segment(signal), states, **options) for signal, states in recordings]
    return f1(*np.sum(counts, axis=0))


@pytest.mark.parametrize(
    ("name", "rate_bpm"),
    [("springer", rate) for rate in (45, 70, 100)]
    + [("adaptive", rate) for rate in (40, 70, 100, 130, 160, 190, 220)],
)
def test_sounds_are_found_at_each_rate(name, rate_bpm):
    recordings = [heart(seed, heart_rate_bpm=rate_bpm) for seed in range(3)]
    assert score(name, recordings) > 95
    assert load_segmenter(name).segment(recordings[0][0]).heart_rate_bpm() == pytest.approx(
        rate_bpm, rel=0.05
    )


@pytest.mark.parametrize(
    "options",
    [
        {"irregularity": 0.25, "heart_rate_bpm": 90},
        {"murmur": 1.0, "murmur_shape": "holosystolic"},
        {"murmur": 1.0, "murmur_shape": "ejection", "heart_rate_bpm": 130},
        {"murmur": 0.7, "murmur_shape": "diastolic"},
        {"noise": 0.5},
    ],
    ids=str,
)
def test_adaptive_on_hard_hearts(options):
    assert score("adaptive", [heart(seed, **options) for seed in range(4)]) > 93


def test_adaptive_follows_rate_and_loudness_through_a_long_recording():
    signals, bounds_s, states = [], [0.0], []
    for seed, rate_bpm in enumerate(np.geomspace(50, 180, 12)):
        signal, truth = heart(seed, heart_rate_bpm=rate_bpm)
        cycles = truth.cycles(rate_hz=RATE_HZ)
        signals.append(signal[cycles[0, 0] : cycles[-1, 4]] * 0.7**seed)
        bounds_s += list(bounds_s[-1] + (cycles[:, 1:].ravel() - cycles[0, 0]) / RATE_HZ)
        states += [1, 2, 3, 4] * len(cycles)
    truth = Segmentation(np.array(bounds_s), np.array(states))
    assert score("adaptive", [(np.concatenate(signals), truth)]) > 97


@pytest.mark.parametrize("level", [0, 0.5])
def test_adaptive_marks_a_stretch_without_a_heart(level):
    signal, truth = heart()
    signal[5 * RATE_HZ : 9 * RATE_HZ] = np.random.default_rng(0).normal(0, level, 4 * RATE_HZ)
    found = load_segmenter("adaptive").segment(signal)
    assert (states_at(found, np.linspace(5.7, 8.3)) == NOISE).all()
    outside_s = np.r_[0:4:0.01, 10:15:0.01]
    assert np.mean(states_at(found, outside_s) == states_at(truth, outside_s)) > 0.85


def test_confidence_tells_a_heart_from_other_sounds():
    rng, time_s = np.random.default_rng(0), np.arange(10 * RATE_HZ) / RATE_HZ
    white = rng.standard_normal(len(time_s))
    others = [white, np.cumsum(white), np.sin(2 * np.pi * 50 * time_s), heart(usable=False)[0]]
    segmenter = load_segmenter("adaptive")
    assert max(segmenter.segment(other).confidence for other in others) < 0.4
    assert segmenter.segment(heart()[0]).confidence > 0.7


@pytest.mark.parametrize("name", SEGMENTERS)
def test_gain_polarity_and_precision_change_nothing(name):
    signal, segmenter = heart(murmur=0.3)[0], load_segmenter(name)
    expected = segmenter.segment(signal)
    copy = pickle.loads(pickle.dumps(segmenter))
    for changed in (-signal, signal * 1e-20, signal.astype(float) * 1e200):
        np.testing.assert_array_equal(copy.segment(changed).bounds_s, expected.bounds_s)


@pytest.mark.parametrize("name", SEGMENTERS)
def test_a_file_at_one_kilohertz_gives_the_same_sounds(name):
    signal = heart(murmur=0.3)[0]
    narrow = resample_poly(resample_poly(signal, 1, 2), 2, 1)
    assert score(name, [(narrow, load_segmenter(name).segment(signal))], tolerance_s=0.02) == 100


@pytest.mark.parametrize("name", SEGMENTERS)
@pytest.mark.parametrize("signal", [np.zeros(0), np.ones(1), np.zeros(9000), np.ones(9000), heart()[0][:600]])
def test_nothing_to_hear_is_unusable(name, signal):
    found = load_segmenter(name).segment(signal)
    assert (found.states.tolist(), found.confidence) == ([NOISE], 0)
    assert found.bounds_s.tolist() == [0, len(signal) / RATE_HZ]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", SEGMENTERS)
@given(st.integers(0, 2**32 - 1), st.integers(1990, 12_000), st.integers(0, 5), st.integers(-300, 300))
def test_any_finite_signal_gives_spans_that_cover_it(name, seed, length, kind, exponent):
    rng, samples = np.random.default_rng(seed), np.arange(length)
    noise, place = rng.standard_normal(length), rng.integers(length)
    odd = [noise, samples == place, samples > place, (-1) ** samples, noise * (samples < 900), 1e9 + noise]
    found = load_segmenter(name).segment(odd[kind] * 10.0 ** min(exponent, 290))
    assert (found.bounds_s[0], found.bounds_s[-1]) == (0, length / RATE_HZ)
    assert (np.diff(found.bounds_s) > 0).all() and len(found.bounds_s) == len(found.states) + 1
    before, after = found.states[:-1], found.states[1:]
    assert ((after == before % 4 + 1) | (before == NOISE) | (after == NOISE)).all()
    assert name == "springer" or 0 <= found.confidence <= 1


def test_spike_removal_blanks_only_the_spike():
    audio = np.sin(2 * np.pi * (np.arange(5000) + 0.5) / 20)
    audio[1205] = 30
    assert np.flatnonzero(remove_spikes(audio) != audio).tolist() == list(range(1200, 1210))


def test_envelopes_are_resampled_as_by_scipy():
    rows = np.random.default_rng(0).random((2, 2345))
    np.testing.assert_allclose(_to_frames(rows), resample_poly(rows, 1, 20, axis=1), atol=1e-12)


@pytest.mark.parametrize(
    ("kind", "hz", "order"), [("lowpass", 400, 2), ("highpass", 25, 2), ("lowpass", 8, 1)]
)
def test_the_compiled_filters_agree_with_scipy(kind, hz, order):
    signal = 3 + np.random.default_rng(0).standard_normal(500)
    expected = butterworth(signal, kind, hz, order=order, rate_hz=1000)
    np.testing.assert_allclose(zero_phase(signal, kind, hz, order=order, rate_hz=1000), expected, atol=1e-10)


def test_an_unknown_name_lists_the_known():
    with pytest.raises(PcgError, match="springer, adaptive"):
        load_segmenter("schmidt")


def test_adaptive_runs_without_the_slow_imports():
    program = (
        "import sys, numpy; from pcgbench.segmentation import load_segmenter;"
        "load_segmenter('adaptive').segment(numpy.sin(numpy.arange(9000)));"
        "print({'pandas', 'sklearn', 'librosa', 'scipy.signal'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "set()"


@pytest.mark.parametrize(
    ("name", "source", "least"),
    [("springer", "reference", 95), ("springer", "springer_matlab", 97), ("adaptive", "reference", 96)],
)
def test_on_the_2016_corpus(physionet_dir, name, source, least):
    recordings = [entry.load() for entry in list_physionet(physionet_dir).entries[::30] if entry.clean]
    assert score(name, [(each.signal, each.annotations[source]) for each in recordings]) > least


def test_adaptive_on_children(circor_dir):
    recordings = [entry.load() for entry in list_circor(circor_dir).entries[:200]]
    annotated = [(each.signal, each.annotations["reference"]) for each in recordings if each.annotations]
    assert score("adaptive", annotated) > 90
