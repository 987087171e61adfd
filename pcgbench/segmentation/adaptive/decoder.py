"""Viterbi decoding of a semi-Markov ring whose tempo may change from beat to beat."""

import numpy as np
from numba import njit

from pcgbench.types import Floats, Ints

_RING = 4


# Without NaN to allow for, a maximum is one vector instruction.
@njit(cache=True, fastmath={"nnan", "nsz"})
def decode(
    log_emissions: Floats, log_durations: Floats, neighbours: Ints, log_steps: Floats, log_noise_switch: float
) -> tuple[Ints, float]:
    """The likeliest state of each frame, and the log probability of that path.

    `log_emissions` is frames by the five states, noise first. `log_durations[j, d, k]` is for state `j + 1`
    lasting `d` frames at tempo `k`. An S1 at tempo `k` may follow a diastole at tempo `neighbours[m, k]` for
    `log_steps[m]`. Noise may follow or precede any state at any tempo for `log_noise_switch`. The first and
    last span may reach beyond the recording.

    The search keeps scores alone. Which choice gave each is worked out again for the best path only.
    """
    frames = len(log_emissions)
    _, memory, tempos = log_durations.shape
    longest = np.zeros(_RING, dtype=np.int64)
    for state in range(_RING):
        for length in range(1, memory):
            if log_durations[state, length].max() > -np.inf:
                longest[state] = length

    # At `memory + frame`: the best score with which a span can open, less the state's emissions so far.
    opening = np.zeros((_RING, memory + frames, tempos), dtype=log_durations.dtype)
    closing = np.empty((_RING, tempos), dtype=log_durations.dtype)
    sums, from_noise = np.zeros((frames + 1, _RING)), np.zeros(frames)
    before_noise = np.full(frames + 1, -1, dtype=np.int64)
    noise, best, best_end, best_at = 0.0, -np.inf, frames, -1

    for end in range(1, frames + memory - 1):
        now, leader, leader_at = min(end, frames), -np.inf, 0
        for state in range(_RING):
            sums[now, state] = sums[now - 1, state] + log_emissions[now - 1, state + 1]
            scores, opened, lasting = closing[state], opening[state], log_durations[state]
            scores[:], last, here = -np.inf, longest[state], memory + end
            # Four lengths at a time. One alone compiles to a masked store, which is slow on AMD processors.
            for a in range(max(1, end - frames + 1), last + 1, 4):
                b, c, d = min(a + 1, last), min(a + 2, last), min(a + 3, last)
                for k in range(tempos):
                    shorter = max(opened[here - a, k] + lasting[a, k], opened[here - b, k] + lasting[b, k])
                    longer = max(opened[here - c, k] + lasting[c, k], opened[here - d, k] + lasting[d, k])
                    scores[k] = max(scores[k], shorter, longer)
            top = scores.argmax()
            if scores[top] + sums[now, state] > leader:
                leader, leader_at = scores[top] + sums[now, state], state * tempos + top
        if end <= frames:
            noise += log_emissions[end - 1, 0]
        if end >= frames:
            if leader > best:
                best, best_end, best_at = leader, end, leader_at
            continue

        entry = from_noise[end] = noise + log_noise_switch
        for state in range(_RING):
            scores, before, so_far = closing[state - 1], sums[end, state - 1], sums[end, state]
            for tempo in range(tempos):
                score = scores[tempo] + before if state else -np.inf
                for move in range(0 if state else len(log_steps)):
                    score = max(score, scores[neighbours[move, tempo]] + before + log_steps[move])
                opening[state, memory + end, tempo] = max(score, entry) - so_far
        if leader + log_noise_switch > noise:
            noise, before_noise[end] = leader + log_noise_switch, leader_at

    if noise >= best:
        best, best_end, best_at = noise, frames, -1

    # `at` numbers the state and tempo of the span that closes at `end`, or is -1 in noise.
    path, end, at = np.zeros(frames, dtype=np.int8), best_end, best_at
    while end > 0:
        if at < 0:
            end -= 1
            at = before_noise[end]
            continue
        state, tempo = divmod(at, tempos)
        start = max(end - _best_span(opening[state], log_durations[state], tempo, end)[1], 0)
        path[start:end] = state + 1
        end, at, leader, state = start, -1, from_noise[start], (state - 1) % _RING
        for move in range(len(log_steps) if state == _RING - 1 else 1):
            source, step = (neighbours[move, tempo], log_steps[move]) if state == _RING - 1 else (tempo, 0.0)
            score = _best_span(opening[state], log_durations[state], source, end)[0] + sums[end, state] + step
            if score > leader:
                leader, at = score, state * tempos + source
    return path, best


@njit(cache=True)
def _best_span(opening: Floats, log_durations: Floats, tempo: int, end: int) -> tuple[float, int]:
    """The score and length of the best span of one state that closes at `end`."""
    memory, best, chosen = len(log_durations), -np.inf, 1
    for length in range(max(1, memory + end - len(opening) + 1), memory):
        score = opening[memory + end - length, tempo] + log_durations[length, tempo]
        if score > best:
            best, chosen = score, length
    return best, chosen
