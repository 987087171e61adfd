"""Each kernel beside a public implementation, on one core: `python -m benchmarks.peers`."""

import json
from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from pathlib import Path

import numpy as np
import scipy.signal
from llvmlite.binding import get_host_cpu_features
from numba import njit
from sklearn.preprocessing import minmax_scale
from sklearn.svm import LinearSVC
from threadpoolctl import threadpool_limits

from benchmarks.timing import Comparison, best_time
from pcgbench.corpora.simulated.synthesis import simulate_recording
from pcgbench.dsp.filters import resample, zscore
from pcgbench.dtw import cdist
from pcgbench.features.mfcc import FFT_POINTS, MFCC_RATE_HZ, STATE_LENGTHS_S, Block
from pcgbench.learning.linear_svm import LinearSvm
from pcgbench.learning.relieff import relieff_scores
from pcgbench.segmentation import load_segmenter
from pcgbench.segmentation.accuracy import count_matches, f1
from pcgbench.storage.files import write_text
from pcgbench.types import RATE_HZ, Floats

OUTPUT = Path("data/bench/peers.json")


def dtw() -> Comparison:
    from dtaidistance.dtw import distance_matrix_fast

    samples, band, templates, count = 480, 48, 48, 128
    series = np.random.default_rng(0).standard_normal((templates + count, samples)).cumsum(axis=1)
    ours_s, ours = best_time(lambda: cdist(series[:templates], series[templates:], band=band), repeats=30)
    peer_s, theirs = best_time(
        lambda: distance_matrix_fast(
            series,
            block=((0, templates), (templates, len(series))),
            window=band + 1,
            inner_dist="euclidean",
            use_pruning=False,
            parallel=False,
            compact=True,
        ),
        repeats=2,
    )
    np.testing.assert_allclose(ours.ravel(), theirs, rtol=1e-5)

    cells_per_s = ours.size * (samples * (2 * band + 1) - band * (band + 1)) / ours_s
    details = {"billion_cells_per_s": cells_per_s / 1e9}
    if (features := get_host_cpu_features()).get("avx2"):
        # A cell is five operations: subtract, absolute value, two minima, add. Cores with AVX-512 finish two
        # of 16 lanes in a cycle (Zen 5, four); those with AVX2, up to four of 8.
        clock_hz = _clock_hz()
        details["clock_ghz"] = clock_hz / 1e9
        details["cells_per_cycle"] = cells_per_s / clock_hz
        zen5 = features.get("avx512vp2intersect") and features.get("sse4a")
        details["cells_per_cycle_limit"] = (64 if zen5 else 32) / 5
    return Comparison(
        "Banded DTW, 480 samples, band 48", "dtaidistance's C code", ours_s, peer_s, 40, details
    )


def relieff() -> Comparison:
    from skrebate import ReliefF

    rng = np.random.default_rng(0)
    X = rng.uniform(size=(400, 784))
    y = np.where(X[:, :10].mean(axis=1) > 0.57, 1, -1)
    ours_s, ours = best_time(lambda: relieff_scores(X, y, neighbours=10, difference="absolute"), repeats=5)
    peer_s, theirs = best_time(lambda: ReliefF(n_neighbors=10).fit(X, y).feature_importances_, repeats=1)
    np.testing.assert_allclose(ours, theirs, atol=1e-12)
    squared_s, _ = best_time(lambda: relieff_scores(X, y, neighbours=10), repeats=5)
    return Comparison(
        "ReliefF, 400 rows by 784", "skrebate", ours_s, peer_s, 20, {"squared_form_s": squared_s}
    )


def mfcc() -> Comparison:
    import librosa

    recording = simulate_recording(np.random.default_rng(0), seconds=30)
    signal = zscore(resample(recording.signal.astype(float), from_hz=RATE_HZ, to_hz=MFCC_RATE_HZ))
    # The states as the pipeline has them, on the segmenter's 20 ms grid.
    cycles, block = load_segmenter("springer").segment(recording.signal).cycles(rate_hz=MFCC_RATE_HZ), Block()
    lifter = 1 + 11 * np.sin(np.pi * np.arange(13) / 22)

    def beat_by_beat() -> Floats:
        summaries = []
        for state, length_s in enumerate(STATE_LENGTHS_S):
            length, carried, cepstra = round(length_s * MFCC_RATE_HZ), np.zeros(1), []
            for start, end in cycles[:, state : state + 2]:
                frame = scipy.signal.resample(signal[start:end], length)
                frame, carried = librosa.effects.preemphasis(frame, zi=carried, return_zf=True)
                padded = librosa.util.fix_length(frame, size=FFT_POINTS)
                power = np.abs(librosa.stft(padded, n_fft=FFT_POINTS, window="boxcar", center=False)) ** 2
                logs = np.log(block.filter_bank.T @ power)
                cepstra.append(
                    np.r_[logs[-1], (librosa.feature.mfcc(S=logs[:-1], n_mfcc=13)[:, 0] * lifter)[1:]]
                )
            summaries += [np.mean(cepstra, axis=0), np.std(cepstra, axis=0)]
        return np.concatenate(summaries)

    ours_s, ours = best_time(lambda: block.summarise(signal, cycles), repeats=30)
    peer_s, theirs = best_time(beat_by_beat, repeats=5)
    np.testing.assert_allclose(ours, theirs, atol=2e-3)
    return Comparison("Per-state MFCC of 30 s", "librosa, beat by beat", ours_s, peer_s, 10)


def segmentation(name: str, target: float) -> Comparison:
    recordings = [
        simulate_recording(np.random.default_rng(seed), seconds=20 + seed / 7) for seed in range(20)
    ]
    segmenter = load_segmenter(name)
    ours_s, found = best_time(lambda: [segmenter.segment(each.signal) for each in recordings], repeats=3)
    pairs = zip(found, recordings, strict=True)
    assert (
        f1(*np.sum([count_matches(states, r.annotations["reference"]) for states, r in pairs], axis=0)) > 90
    )
    audio_s = sum(len(each.signal) for each in recordings) / RATE_HZ
    return Comparison(f"Segmentation by {name}", "real time", ours_s, audio_s, target)


def linear_svm() -> Comparison:
    rng = np.random.default_rng(0)
    X = minmax_scale(rng.normal(size=(1500, 20)) @ rng.normal(size=(20, 114)) + rng.normal(size=(1500, 114)))
    y, costs = (
        np.where(X[:, :5].mean(axis=1) + rng.normal(0, 0.05, 1500) > 0.55, 1, -1),
        (0.01, 0.1, 1, 10, 100),
    )

    def over_costs(model: LinearSvm) -> Floats:
        return np.array([model.set_params(C=cost).fit(X, y).decision_function(X) for cost in costs])

    ours_s, ours = best_time(lambda: over_costs(LinearSvm()), repeats=5)
    peer_s, theirs = best_time(lambda: over_costs(LinearSVC(dual=False, tol=1e-6)), repeats=2)
    np.testing.assert_allclose(ours, theirs, atol=0.02)
    return Comparison("Linear SVM over five costs, 1,500 rows by 114", "liblinear", ours_s, peer_s, 1)


COMPARISONS: list[Callable[[], Comparison]] = [
    dtw,
    partial(segmentation, "springer", 2500),
    partial(segmentation, "adaptive", 500),
    mfcc,
    relieff,
    linear_svm,
]


def main() -> None:
    results = []
    with threadpool_limits(1):
        for compare in COMPARISONS:
            comparison = compare()
            print(comparison, flush=True)
            results.append(asdict(comparison) | {"ratio": comparison.ratio})
    write_text(OUTPUT, json.dumps(results, indent=2) + "\n")


@njit
def _square_and_add(value: int, count: int) -> int:
    for _ in range(count):
        value = value * value + 12345
    return value


def _clock_hz() -> float:
    """The running clock, which is seldom the advertised one: on x86 a product and a sum take four cycles."""
    count = 20_000_000
    return 4 * count / best_time(lambda: _square_and_add(3, count), repeats=10)[0]


if __name__ == "__main__":
    main()
