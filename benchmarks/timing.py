"""Measuring tools that the benchmarks share."""

import platform
import resource
import sys
import time
from collections.abc import Callable

import numpy as np


def best_seconds(*calls: Callable[[], object], repeats: int = 5) -> list[float]:
    """The fastest time of each call. They take turns, so that a busy spell slows them all."""
    best = [float("inf")] * len(calls)
    for _ in range(repeats):
        for k, call in enumerate(calls):
            started = time.perf_counter()
            call()
            best[k] = min(best[k], time.perf_counter() - started)
    return best


def peak_megabytes() -> float:
    """The most memory this process has held. Measure in a fresh process."""
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / 1e6 if sys.platform == "darwin" else peak * 1024 / 1e6


def machine() -> str:
    return f"{platform.machine()}, Python {platform.python_version()}, numpy {np.__version__}"
