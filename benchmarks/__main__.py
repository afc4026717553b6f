"""Runs the benchmarks on loopback: `.venv/bin/python -m benchmarks [PART…]`. Needs `scram` and `chromium` on PATH."""

import os
import platform
import signal
import sys
import time
from importlib import import_module

PARTS = ("engine", "study", "room", "scale", "report", "limits")
SECONDS_FOR_EACH = 600


def out_of_time(*_: object) -> None:
    raise TimeoutError(f"This part took more than {SECONDS_FOR_EACH} s.")


def main(parts: list[str]) -> None:
    if not set(parts) <= set(PARTS):
        sys.exit(f"The parts are {', '.join(PARTS)}.")
    signal.signal(signal.SIGALRM, out_of_time)
    start = time.monotonic()
    print("| Work | Result | Target | Met |\n|---|---|---|---|")
    for part in parts or PARTS:
        signal.alarm(SECONDS_FOR_EACH)
        for row in import_module(f"benchmarks.{part}").measure():
            print(row, flush=True)
    machine = f"{os.cpu_count()} {platform.machine()} cores, Python {platform.python_version()}"
    print(f"\n{time.monotonic() - start:.0f} s in all, on {machine}.")


main(sys.argv[1:])
