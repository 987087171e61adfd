import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment

from pcgbench.segmentation.accuracy import count_matches, f1
from pcgbench.states import Segmentation


def spans(bounds_s, states):
    return Segmentation(np.array(bounds_s, dtype=float), np.array(states))


def only_s1(onsets_s):
    bounds_s = np.ravel([(onset, onset + 0.001) for onset in sorted(onsets_s)])
    return spans([0, *bounds_s, 2], [4, *[1, 4] * len(onsets_s)])


BEAT = spans([0, 0.2, 0.3, 0.5, 0.6, 1], [4, 1, 2, 3, 4])


@pytest.mark.parametrize(("shift_s", "expected"), [(0, (2, 0, 0)), (0.06, (2, 0, 0)), (0.061, (0, 2, 2))])
def test_the_tolerance_is_inclusive(shift_s, expected):
    found = spans([0, *BEAT.bounds_s[1:-1] + shift_s, 1], BEAT.states)
    assert count_matches(found, BEAT) == expected


def test_swapped_sounds_do_not_match():
    assert count_matches(spans(BEAT.bounds_s, [2, 3, 4, 1, 2]), BEAT) == (0, 2, 2)


def test_only_the_references_noise_excuses():
    assert count_matches(BEAT, Segmentation.unusable(1)) == (0, 0, 0)
    assert count_matches(Segmentation.unusable(1), BEAT) == (0, 0, 2)


def test_an_onset_just_before_the_annotation_begins_still_matches():
    assert count_matches(BEAT, spans([0, 0.23, 0.3, 0.5, 0.6, 1], [0, 1, 2, 3, 4])) == (2, 0, 0)


def test_the_start_of_the_recording_is_no_onset():
    assert count_matches(spans([0, 0.1, 1], [1, 2]), spans([0, 0.1, 1], [3, 4])) == (0, 0, 0)


onsets = st.sets(st.integers(1, 60), min_size=1, max_size=12).map(lambda steps: np.array([*steps]) / 70)


@given(onsets, onsets)
def test_as_many_pairs_as_an_optimal_assignment(found_s, expected_s):
    near = np.abs(found_s[:, None] - expected_s) <= 0.06
    pairs = near[linear_sum_assignment(near, maximize=True)].sum()
    counts = count_matches(only_s1(found_s), only_s1(expected_s))
    assert counts == (pairs, len(found_s) - pairs, len(expected_s) - pairs)


def test_f1():
    assert f1(3, 1, 1) == 75
    assert np.isnan(f1(0, 0, 0))
