"""An ordered parallel map whose results do not depend on the number of workers."""

import multiprocessing
import os
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import Any, TypeVar

from threadpoolctl import threadpool_limits
from tqdm import tqdm

from pcgbench.errors import PcgError

Item = TypeVar("Item")
Result = TypeVar("Result")

_task: Callable[[Any], Any]
_reported: set[str] = set()
# So that a stage can check all the code that it ran.
imported_by_workers: set[str] = set()


def worker_count() -> int:
    """`PCGBENCH_JOBS`, or else the cores that this process may use."""
    setting = os.environ.get("PCGBENCH_JOBS", "").strip()
    if not setting:
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if not setting.isdecimal() or int(setting) < 1:
        raise PcgError(f"PCGBENCH_JOBS is {setting!r}. Set it to a whole number from 1 up, or unset it.")
    return int(setting)


def progress(results: Iterable[Result], title: str | None, total: int) -> Iterator[Result]:
    """`results`, with a progress bar if there is a `title`."""
    interval_s = 0.2 if sys.stderr.isatty() else 15
    yield from (
        tqdm(results, desc=title, total=total, mininterval=interval_s, maxinterval=60) if title else results
    )


def parallel_map(
    task: Callable[[Item], Result],
    items: Sequence[Item],
    *,
    title: str | None = None,
    n_jobs: int | None = None,
    meanwhile: Callable[[], object] = lambda: None,
) -> Iterator[Result]:
    """Yield `task(item)` in order, with a progress bar if there is a `title`.

    `task` reaches each worker once, so it may carry large arrays; it must pickle. Numerical libraries
    run on one thread, which avoids oversubscription and keeps sums in one order. `meanwhile` is called
    only if workers start, once they have, for set-up that would otherwise leave the other cores idle.
    """
    n_jobs = min(n_jobs or worker_count(), len(items))
    with threadpool_limits(1):
        serial = n_jobs <= 1 or multiprocessing.parent_process() is not None
        results = map(task, items) if serial else _in_workers(task, items, n_jobs, meanwhile)
        yield from progress(results, title, len(items))


def _in_workers(
    task: Callable[[Item], Result], items: Sequence[Item], n_jobs: int, meanwhile: Callable[[], object]
) -> Iterator[Result]:
    # Forked workers inherit imports and compiled kernels, which cost seconds each to load again.
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    pool = ProcessPoolExecutor(n_jobs, context, _start_worker, (task, os.getpid()))
    try:
        results = pool.map(_run, items, chunksize=max(1, min(16, len(items) // (32 * n_jobs))))
        meanwhile()
        for result, imported in results:
            imported_by_workers.update(imported)
            yield result
    except BrokenProcessPool as error:
        raise PcgError(
            "A worker process was killed, most likely for lack of memory. Run again with PCGBENCH_JOBS=1."
        ) from error
    finally:
        pool.shutdown(cancel_futures=True)


def _start_worker(task: Callable[[Any], Any], parent: int) -> None:
    global _task
    _task = task
    threadpool_limits(1)
    threading.Thread(target=_exit_with, args=(parent,), daemon=True).start()


def _exit_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(1)


def _run(item: Any) -> tuple[Any, set[str]]:
    result = _task(item)
    imported = sys.modules.keys() - _reported if len(sys.modules) != len(_reported) else set()
    _reported.update(imported)
    return result, imported
