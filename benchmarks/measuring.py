"""Timing, and the rows that the benchmarks print."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

SILROOM = [sys.executable, "-m", "app"]


class Row(NamedTuple):
    work: str
    result: str
    target: str = ""
    is_met: bool | None = None

    def __str__(self) -> str:
        met = {True: "Yes", False: "**No**", None: ""}[self.is_met]
        return f"| {self.work} | {self.result} | {self.target} | {met} |"


class Run(NamedTuple):
    seconds: float
    megabytes: float
    status: int


def timed(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def median_time(work: Callable[[], object], times: int) -> float:
    return statistics.median(timed(work) for _ in range(times))


def process(command: Sequence[object], expected: int | None = 0, **options: Any) -> Run:
    """A whole process, from its start to its exit."""
    start, options = time.perf_counter(), {"stdout": subprocess.DEVNULL} | options
    with subprocess.Popen(list(map(str, command)), **options) as child:
        try:
            _, status, usage = os.wait4(child.pid, 0)
        except BaseException:
            child.kill()
            raise
    run = Run(time.perf_counter() - start, usage.ru_maxrss / 1024, os.waitstatus_to_exitcode(status))
    assert expected in (None, run.status), f"{command} ended with status {run.status}"
    return run


def p95(values: Sequence[float]) -> float:
    return statistics.quantiles(values, n=20, method="inclusive")[-1]


def span(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 1 else f"{seconds * 1000:.3g} ms"
