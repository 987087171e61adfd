import pickle
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pcgbench.corpora.simulated.children import list_simulated_children
from pcgbench.corpora.simulated.populations import list_simulated
from pcgbench.corpora.simulated.synthesis import simulate_recording
from pcgbench.errors import PcgError
from pcgbench.states import DIASTOLE, S1, SYSTOLE
from pcgbench.types import ABNORMAL, NORMAL, RATE_HZ, UNLABELLED, UNSURE


def level(recording, state):
    states = recording.annotations["reference"]
    span = np.searchsorted(states.bounds_s, np.arange(len(recording.signal)) / RATE_HZ, side="right") - 1
    return recording.signal[states.states[span] == state].std()


@given(st.integers(0, 99), st.floats(2, 8), st.floats(35, 230), st.floats(0, 0.4))
def test_states_cycle_through_the_whole_recording(seed, seconds, heart_rate_bpm, irregularity):
    rng = np.random.default_rng(seed)
    recording = simulate_recording(
        rng, seconds=seconds, heart_rate_bpm=heart_rate_bpm, irregularity=irregularity
    )
    states = recording.annotations["reference"]
    assert (states.bounds_s[0], states.bounds_s[-1]) == (0, len(recording.signal) / RATE_HZ)
    assert (np.diff(states.bounds_s) > 0).all() and (np.diff(states.states) % 4 == 1).all()
    assert recording.signal.dtype == np.float32 and np.abs(recording.signal).max() == 0.5


@pytest.mark.parametrize("heart_rate_bpm", [45, 80, 200])
def test_rate_and_sounds_are_as_asked(heart_rate_bpm):
    recording = simulate_recording(np.random.default_rng(0), seconds=15, heart_rate_bpm=heart_rate_bpm)
    assert recording.annotations["reference"].heart_rate_bpm() == pytest.approx(heart_rate_bpm, rel=0.03)
    assert level(recording, S1) > 10 * level(recording, DIASTOLE)


@pytest.mark.parametrize(
    ("shape", "loud", "quiet"),
    [("holosystolic", SYSTOLE, DIASTOLE), ("ejection", SYSTOLE, DIASTOLE), ("diastolic", DIASTOLE, SYSTOLE)],
)
def test_a_murmur_fills_its_state(shape, loud, quiet):
    recording = simulate_recording(np.random.default_rng(0), murmur=0.3, murmur_shape=shape)
    assert level(recording, loud) > 4 * level(recording, quiet)


@given(st.integers(24, 400), st.integers(0, 99))
def test_any_size_is_met_with_both_classes_everywhere(recordings, seed):
    entries = list_simulated(recordings=recordings, seed=seed).entries
    assert len({entry.record for entry in entries}) == len(entries) == recordings
    counts = Counter((entry.population, entry.label) for entry in entries)
    assert len(counts) == 12 and min(counts.values()) >= (8 if recordings >= 240 else 2)
    assert len({(e.group, e.population, e.label) for e in entries}) == len({e.group for e in entries})


def test_the_corpus_is_seeded_and_varied():
    first, again, other = (list_simulated(recordings=240, seed=seed) for seed in (1, 1, 2))
    signal = first.entries[5].load().signal
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(again.entries[5].load))().signal, signal)
    assert not np.array_equal(other.entries[5].load().signal, signal)
    assert first.simulated and len({entry.group for entry in first.entries}) < 200
    unusable = next(entry for entry in first.entries if not entry.clean)
    assert unusable.load().annotations["reference"].states.tolist() == [0]


def test_children_have_fast_hearts_and_labels_that_follow_their_verdict():
    entries = list_simulated_children(subjects=18, seed=0).entries
    kinds = {(entry.subject_label, entry.label, entry.clean) for entry in entries}
    assert kinds == {
        (NORMAL, NORMAL, True),
        (ABNORMAL, ABNORMAL, True),
        (ABNORMAL, UNLABELLED, True),
        (UNSURE, UNLABELLED, False),
    }
    assert len({(entry.subject, entry.site) for entry in entries}) == len(entries)
    heard = {entry.subject for entry in entries if entry.label == ABNORMAL}
    assert heard == {entry.subject for entry in entries if entry.subject_label == ABNORMAL}
    loaded = [pickle.loads(pickle.dumps(entry.load))() for entry in entries[::3] if entry.clean]
    assert np.median([each.annotations["reference"].heart_rate_bpm() for each in loaded]) > 90


def test_too_small_a_corpus_is_refused():
    with pytest.raises(PcgError, match="24 or more"):
        list_simulated(recordings=10, seed=0)
