"""Springer's extended Viterbi algorithm, for states that follow each other in a ring."""

import numpy as np
from numba import njit

from pcgbench.types import Floats, Ints


@njit(cache=True)
def decode(log_emissions: Floats, log_durations: Floats) -> Ints:
    """The likeliest state of each frame, counted from 0.

    `log_emissions` is frames by states, and `log_durations[j, d]` is for state `j` lasting `d` frames. The
    first and last span may reach beyond the recording. As in the original, a span also scores the frame
    before its first.
    """
    frames, states = log_emissions.shape
    longest = log_durations.shape[1] - 1
    sums = np.zeros((frames + 1, states))
    for frame in range(frames):
        for state in range(states):
            sums[frame + 1, state] = sums[frame, state] + log_emissions[frame, state]

    best = np.full((frames + longest - 1, states), -np.inf)
    lengths = np.ones(best.shape, dtype=np.int32)
    for state in range(states):
        best[0, state] = log_emissions[0, state]
    for end in range(1, len(best)):
        for state in range(states):
            previous = state - 1 if state else states - 1
            total = sums[min(end + 1, frames), state]
            for length in range(1, longest + 1):
                if log_durations[state, length] == -np.inf:
                    continue
                start = max(min(end - length, frames - 2), 0)
                score = best[start, previous] + log_durations[state, length] + total - sums[start, state]
                if score > best[end, state]:
                    best[end, state] = score
                    lengths[end, state] = length

    end, state = divmod(frames * states + int(best[frames:].argmax()), states)
    path = np.empty(len(best), dtype=np.int8)
    while True:
        start = end - lengths[end, state]
        path[max(start + 1, 0) : end + 1] = state
        if start <= 0:
            path[0] = state
            return path[:frames]
        end, state = start, (state - 1) % states
