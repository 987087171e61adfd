"""Viterbi decoding of a semi-Markov ring whose tempo may change from beat to beat."""

import numpy as np
from numba import njit

from pcgbench.types import Floats, Ints

_RING = 4
_FROM_NOISE = 255


@njit(cache=True)
def decode(
    log_emissions: Floats, log_durations: Floats, neighbours: Ints, log_steps: Floats, log_noise_switch: float
) -> tuple[Ints, float]:
    """The likeliest state of each frame, and the log probability of that path.

    `log_emissions` is frames by the five states, noise first. `log_durations[j, d, k]` is for state `j + 1`
    lasting `d` frames (under 256) at tempo `k`. An S1 at tempo `k` may follow a diastole at tempo
    `neighbours[m, k]` for `log_steps[m]`. Noise may follow or precede any state at any tempo for
    `log_noise_switch`. The first and last span may reach beyond the recording.
    """
    frames = len(log_emissions)
    _, memory, tempos = log_durations.shape
    longest = np.zeros(_RING, dtype=np.int64)
    for state in range(_RING):
        for length in range(1, memory):
            for tempo in range(tempos):
                if log_durations[state, length, tempo] > -np.inf:
                    longest[state] = length

    # The best score with which a span can open at each recent frame, less the state's emissions so far.
    opening = np.zeros((_RING, memory, tempos), dtype=log_durations.dtype)
    closing = np.empty((_RING, tempos))
    sums = np.zeros(_RING)
    lengths = np.zeros((frames + memory, _RING, tempos), dtype=np.uint8)
    origins = np.zeros((frames, _RING, tempos), dtype=np.uint8)
    before_noise = np.full(frames + 1, -1, dtype=np.int64)
    scores, chosen = np.empty(tempos, dtype=log_durations.dtype), np.empty(tempos, dtype=np.int32)
    noise, best, best_end, best_at = 0.0, -np.inf, frames, -1

    for end in range(1, frames + memory - 1):
        leader, leader_at = -np.inf, 0
        for state in range(_RING):
            if end <= frames:
                sums[state] += log_emissions[end - 1, state + 1]
            for tempo in range(tempos):
                scores[tempo], chosen[tempo] = -np.inf, 1
            for length in range(max(1, end - frames + 1), longest[state] + 1):
                slot = (end - length) % memory
                for tempo in range(tempos):
                    candidate = opening[state, slot, tempo] + log_durations[state, length, tempo]
                    held, held_length = scores[tempo], chosen[tempo]
                    chosen[tempo] = np.int32(length) if candidate > held else held_length
                    scores[tempo] = candidate if candidate > held else held
            for tempo in range(tempos):
                closing[state, tempo] = scores[tempo] + sums[state]
                lengths[end, state, tempo] = chosen[tempo]
                if closing[state, tempo] > leader:
                    leader, leader_at = closing[state, tempo], state * tempos + tempo
        if end <= frames:
            noise += log_emissions[end - 1, 0]
        if end >= frames:
            if leader > best:
                best, best_end, best_at = leader, end, leader_at
            continue

        from_noise, slot = noise + log_noise_switch, end % memory
        for tempo in range(tempos):
            score, origin = from_noise, _FROM_NOISE
            for move in range(len(log_steps)):
                moved = closing[_RING - 1, neighbours[move, tempo]] + log_steps[move]
                origin = move if moved > score else origin
                score = max(moved, score)
            opening[0, slot, tempo], origins[end, 0, tempo] = score - sums[0], origin
        for state in range(1, _RING):
            so_far = sums[state]
            for tempo in range(tempos):
                score = closing[state - 1, tempo]
                opening[state, slot, tempo] = max(score, from_noise) - so_far
                origins[end, state, tempo] = 0 if score > from_noise else _FROM_NOISE
        if leader + log_noise_switch > noise:
            noise, before_noise[end] = leader + log_noise_switch, leader_at

    if noise >= best:
        best, best_end, best_at = noise, frames, -1
    return _trace_back(lengths, origins, before_noise, neighbours, best_end, best_at), best


@njit(cache=True)
def _trace_back(
    lengths: Ints, origins: Ints, before_noise: Ints, neighbours: Ints, end: int, at: int
) -> Ints:
    """`at` numbers the state and tempo of the span that closes at `end`, or is -1 in noise."""
    frames, _, tempos = origins.shape
    path = np.zeros(frames, dtype=np.int8)
    while end > 0:
        if at < 0:
            end -= 1
            at = before_noise[end]
            continue
        state, tempo = divmod(at, tempos)
        start = max(end - lengths[end, state, tempo], 0)
        for frame in range(start, min(end, frames)):
            path[frame] = state + 1
        origin = origins[start, state, tempo]
        if origin == _FROM_NOISE:
            at = -1
        elif state == 0:
            at = (_RING - 1) * tempos + neighbours[origin, tempo]
        else:
            at -= tempos
        end = start
    return path
