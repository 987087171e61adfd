"""Each kernel beside a public implementation, on one core: `python -m benchmarks.peers`."""

import json
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path

import numpy as np
from llvmlite.binding import get_host_cpu_features
from numba import njit
from threadpoolctl import threadpool_limits

from benchmarks.timing import Comparison, best_time
from pcgbench.dtw import cdist
from pcgbench.files import write_text
from pcgbench.learning.relieff import relieff_scores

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


COMPARISONS: list[Callable[[], Comparison]] = [dtw, relieff]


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
