"""CPU time and memory for the benchmarks. A goal is a ratio to a peer, timed in one run on one thread."""

import gc
import math
import time
import tracemalloc
from collections.abc import Callable
from typing import Any

from threadpoolctl import threadpool_limits


def cpu_time(work: Callable[[], Any], *, repeat: int = 3, at_least: float = 0.2) -> tuple[float, Any]:
    """Return the CPU seconds of one call on one thread, and its result.

    The time is the best of ``repeat`` rounds. A round calls ``work`` until ``at_least`` seconds have passed,
    since some systems count CPU time in steps of 10 ms.
    """
    best, result = math.inf, None
    with threadpool_limits(limits=1):
        for _ in range(repeat):
            gc.collect()
            calls, elapsed, start = 0, 0.0, time.process_time()
            while calls == 0 or elapsed < at_least:
                result = work()
                calls, elapsed = calls + 1, time.process_time() - start
            best = min(best, elapsed / calls)
    return best, result


def peak_memory(work: Callable[[], Any]) -> float:
    """Return the most megabytes that one call holds at once, NumPy's arrays included."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def report(label: str, figures: str, met: bool) -> bool:
    """Print one goal's line, and return whether it is met."""
    print(f"{'ok  ' if met else 'MISS'}  {label}: {figures}", flush=True)
    return met
