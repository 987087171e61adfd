"""Both compiled decoders against plain recursions over every possible sequence of spans."""

from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pcgbench.segmentation.adaptive.decoder import decode as decode_adaptive
from pcgbench.segmentation.adaptive.tempos import tempos
from pcgbench.segmentation.springer.decoder import decode as decode_springer
from pcgbench.segmentation.springer.durations import log_durations

seeds = st.integers(0, 2**32 - 1)


def random_durations(rng, shape):
    durations = np.where(rng.random(shape) < 0.3, -np.inf, -rng.exponential(1, shape))
    durations[:, 0] = -np.inf
    durations[:, 2] = -rng.exponential(1, durations[:, 2].shape)
    return durations


def plain_springer(emissions, durations):
    frames, longest = len(emissions), durations.shape[1] - 1

    @cache
    def best(end, state):
        if end == 0:
            return emissions[0, state], ()
        options = []
        for length in range(1, longest + 1):
            start = min(max(end - length, 0), frames - 2)
            score, _ = best(start, (state - 1) % 4)
            score += durations[state, length] + emissions[start : end + 1, state].sum()
            options.append((score, length))
        return max(options)

    ends = [(end, state) for end in range(frames, frames + longest - 1) for state in range(4)]
    end, state = max(ends, key=lambda at: best(*at)[0])
    path = []
    while end > 0:
        length = best(end, state)[1]
        path = [state] * min(length, end) + path
        end, state = end - length, (state - 1) % 4
    return [path[0], *path][:frames]


def plain_adaptive(emissions, durations, neighbours, steps, switch):
    frames, (_, memory, count) = len(emissions), durations.shape
    everything = [(state, tempo) for state in range(4) for tempo in range(count)]

    @cache
    def in_noise(end):
        if end == 0:
            return 0.0
        entered = max(closes(end - 1, *at) for at in everything) + switch if end > 1 else -np.inf
        return max(in_noise(end - 1), entered) + emissions[end - 1, 0]

    def opens(start, state, tempo):
        if start <= 0:
            return 0.0
        if state:
            return max(in_noise(start) + switch, closes(start, state - 1, tempo))
        moves = zip(neighbours[:, tempo], steps, strict=True)
        return max(in_noise(start) + switch, *(closes(start, 3, before) + step for before, step in moves))

    @cache
    def closes(end, state, tempo):
        return max(
            opens(start, state, tempo)
            + float(durations[state, end - start, tempo])
            + emissions[max(start, 0) : end, state + 1].sum()
            for start in range(end - memory + 1, min(end, frames))
        )

    ends = range(frames, frames + memory - 1)
    return max(in_noise(frames), *(closes(end, *at) for end in ends for at in everything))


@given(seeds, st.integers(2, 30))
def test_springer_finds_the_best_path(seed, frames):
    rng = np.random.default_rng(seed)
    emissions, durations = rng.normal(size=(frames, 4)), random_durations(rng, (4, 6))
    assert decode_springer(emissions, durations).tolist() == plain_springer(emissions, durations)


@given(seeds, st.integers(1, 20))
def test_adaptive_finds_the_best_path(seed, frames):
    rng = np.random.default_rng(seed)
    emissions = rng.normal(size=(frames, 5))
    durations = random_durations(rng, (4, 5, 3)).astype(np.float32)
    rhythm = (durations, rng.integers(3, size=(2, 3)), -rng.exponential(1, 2), -rng.uniform(0.2, 4))
    path, score = decode_adaptive(emissions, *rhythm)
    assert score == pytest.approx(plain_adaptive(emissions, *rhythm), abs=1e-4)
    only_that_path = np.where(path[:, None] == np.arange(5), emissions, -1e6)
    assert score == pytest.approx(plain_adaptive(only_that_path, *rhythm), abs=1e-4)


@given(st.floats(0.5, 2), st.floats(0, 1))
def test_springer_durations_are_distributions_that_fill_the_cycle(cycle_s, place):
    probabilities = np.exp(log_durations(cycle_s, 0.201 + place * (cycle_s / 2 - 0.2)))
    assert probabilities.sum(axis=1) == pytest.approx(1)
    assert (probabilities @ np.arange(probabilities.shape[1])).sum() / 50 == pytest.approx(cycle_s, abs=0.03)


def test_tempos_span_the_stated_rates_and_include_a_long_systole():
    probabilities = np.exp(tempos().log_durations)
    lengths_s = np.arange(probabilities.shape[1]) / 50 @ probabilities / probabilities.sum(axis=1)
    rates_bpm = 60 / lengths_s.sum(axis=0)
    assert rates_bpm.min() < 40 and rates_bpm.max() > 220
    assert (lengths_s[:2].sum(axis=0) > lengths_s[2:].sum(axis=0)).any()
