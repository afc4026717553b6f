"""A 200-SIF report on a real server, and edits while it is made."""

import re
import statistics
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from benchmarks.measuring import Row, span, timed
from benchmarks.models import plant
from benchmarks.serving import Server, serving


def child_megabytes(server: Server) -> float:
    peak = 0.0
    for thread in Path(f"/proc/{server.process.pid}/task").iterdir():
        with suppress(OSError, IndexError):
            for child in (thread / "children").read_text().split():
                peak = max(peak, int(Path(f"/proc/{child}/status").read_text().split("VmHWM:")[1].split()[0]) / 1024)
    return peak


def measure() -> Iterator[Row]:
    with serving() as server:
        home, _ = server.add(plant(200))

        def edit() -> float:
            return timed(lambda: server.set(home, ["project", "project", "description"], time.time()))

        idle, busy, peak, start = [edit() for _ in range(40)], [], 0.0, time.perf_counter()
        job = server.client.post(f"{home}/reports", json={}).json()["id"]
        while (pdf := server.client.get(f"{home}/reports/{job}.pdf")).status_code != 200:
            busy.append(edit())
            peak = max(peak, child_megabytes(server))
            time.sleep(0.05)
        seconds, pages = time.perf_counter() - start, len(re.findall(rb"/Type ?/Page\b(?!s)", pdf.content))
    result = f"{pages} pages in {span(seconds)} and {peak:.0f} MB"
    yield Row("A report of 200 SIFs", result, "15 s, 1 GB", seconds < 15 and peak < 1000)
    yield Row(
        "An edit meanwhile", f"{span(statistics.median(busy))}, against {span(statistics.median(idle))} when idle"
    )
