"""Timing one piece of work against a peer."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar

Result = TypeVar("Result")


@dataclass(frozen=True)
class Comparison:
    """Processor seconds for the same work, and the speed-up that is aimed at."""

    work: str
    peer: str
    ours_s: float
    peer_s: float
    target: float
    details: dict[str, float] = field(default_factory=dict)

    @property
    def ratio(self) -> float:
        return self.peer_s / self.ours_s

    def __str__(self) -> str:
        headline = (
            f"{self.work}: {self.ratio:.1f} times as fast as {self.peer} "
            f"({self.ours_s:.3g} s against {self.peer_s:.3g} s; target {self.target:g})"
        )
        return "\n".join([headline, *(f"    {name}: {value:.3g}" for name, value in self.details.items())])


def best_time(work: Callable[[], Result], *, repeats: int) -> tuple[float, Result]:
    """The least processor time of `repeats` calls, which leaves out compiling, and the last result."""
    times_s = []
    for _ in range(repeats):
        start = time.process_time()
        result = work()
        times_s.append(time.process_time() - start)
    return min(times_s), result
