"""From an edit to what the room sees."""

import asyncio
import json
import shutil
import statistics
import time
from collections.abc import Iterator

from playwright.sync_api import sync_playwright

from app.exchange.examples import example_project
from app.exchange.project_file import write_project
from benchmarks.measuring import Row, p95, span
from benchmarks.models import zoned
from benchmarks.serving import Server, serving, setting
from benchmarks.viewers import Line, Viewer

TUNNEL = json.loads(write_project(example_project("road-tunnel")))

# From the click's own time stamp to the first task after the frame that shows the new version.
WATCH_PAINT = """() => {
  const version = () => document.getElementById("page").dataset.version, before = version();
  window.painted = new Promise((resolve) => document.addEventListener("click", ({ timeStamp }) => {
    document.addEventListener("page:morphed", function check() {
      if (version() === before || "recomputing" in document.getElementById("page").dataset) return;
      document.removeEventListener("page:morphed", check);
      requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - timeStamp)));
    });
  }, { once: true, capture: true }));
}"""


async def workshop(
    server: Server, home: str, items: dict, size: int, edits: int, pause: float, delay: float
) -> list[float]:
    """For each edit, the time until the last viewer has the new result."""
    hazard, line, sent = items["hazard"][0], Line(server), {}
    path = [
        "hazard",
        hazard["id"],
        "mitigation",
        "subsystems",
        hazard["mitigation"]["subsystems"][5]["id"],
        "pfd",
        "value",
    ]
    viewers = [Viewer(server, home, f"{home}/assessments/{items['assessment'][0]['id']}") for _ in range(size)]
    async with asyncio.TaskGroup() as tasks:
        watching = [tasks.create_task(viewer.watch()) for viewer in viewers]
        while not all(viewer.seen for viewer in viewers):
            await asyncio.sleep(0.1)
        begun = time.perf_counter() + 2 + delay
        for turn in range(edits):
            await asyncio.sleep(begun + turn * pause - time.perf_counter())
            start = time.perf_counter()
            sent[json.loads(await line.fetch(f"{home}/edits", setting(path, f"{100 + turn}e-6")))["version"]] = start
        while not all(max(sent) in viewer.seen for viewer in viewers):
            await asyncio.sleep(0.1)
        for task in watching:
            task.cancel()
    line.close()
    return [max(viewer.seen[version] for viewer in viewers) - start for version, start in sent.items()]


def one_room() -> Row:
    with serving() as server:
        times = asyncio.run(workshop(server, *server.add(TUNNEL), size=30, edits=60, pause=0.4, delay=0))
    result = f"p95 {span(p95(times))}, median {span(statistics.median(times))}"
    return Row("Tunnel: an edit to its result at all of 30 viewers", result, "p95 100 ms", p95(times) < 0.1)


def many_rooms() -> Row:
    async def all_at_once(server: Server) -> list[list[float]]:
        projects = [server.add(TUNNEL) for _ in range(20)]
        return await asyncio.gather(
            *(workshop(server, *project, 15, 45, 1, at / 20) for at, project in enumerate(projects))
        )

    with serving() as server:
        times = [time for times in asyncio.run(all_at_once(server)) for time in times]
        peak = server.peak_megabytes
    result = f"{len(times)} edits, no errors, {peak:.0f} MB; all 15 have the result in {span(p95(times))} (p95)"
    return Row("20 workshops of 15 viewers, each edited once a second", result, "No errors, 500 MB", peak < 500)


def click_to_paint() -> Row:
    with serving() as server, sync_playwright() as playwright:
        browser, times = playwright.chromium.launch(executable_path=shutil.which("chromium")), []
        context = browser.new_context(viewport={"width": 1366, "height": 768}, base_url=str(server.client.base_url))
        context.add_cookies(
            [{"name": "silroom", "value": server.client.cookies["silroom"], "url": str(server.client.base_url)}]
        )
        for seed in (1, 2, 3):
            (home, items), page = server.add(zoned(200, 40, seed).project()), context.new_page()
            page.goto(f"{home}/assessments/{items['assessment'][0]['id']}")
            for turn in range(8):
                box = page.locator(f"#matrix tbody tr:nth-child({turn + 1}) .tick").nth(turn % 4 + 1).bounding_box()
                page.wait_for_timeout(700)
                page.evaluate(WATCH_PAINT)
                page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
                times.append(page.evaluate("window.painted") / 1000)
            page.close()
    result = f"median {span(statistics.median(times))}, p95 {span(p95(times))}"
    return Row("200 × 40: a click to the painted result in Chromium", result, "p95 300 ms", p95(times) < 0.3)


def measure() -> Iterator[Row]:
    yield one_room()
    yield click_to_paint()
    yield many_rooms()
