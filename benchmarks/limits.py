"""Input past each limit, and a hopelessly tangled model, on a server whose memory is capped."""

import io
import json
import resource
import time
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack

import httpx

from benchmarks.measuring import Row, p95, span, timed
from benchmarks.models import plant, tangled, zoned
from benchmarks.report import child_megabytes
from benchmarks.room import TUNNEL
from benchmarks.serving import Server, serving, setting

CAP_BYTES = 2 * 1024**3
QUICK_SECONDS = 2


def capped() -> None:
    resource.setrlimit(resource.RLIMIT_DATA, (CAP_BYTES, CAP_BYTES))


def zip_bomb() -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", "<workbook/>")
        archive.writestr("xl/sharedStrings.xml", b" " * 201 * 1024**2)
    return packed.getvalue()


def refusals(server: Server) -> Iterator[Row]:
    client, (home, items) = server.client, server.add(TUNNEL)
    hazard = items["hazard"][0]
    rule = ["hazard", hazard["id"], "mitigation", "rules", hazard["mitigation"]["rules"][0]["id"], "when"]

    def importing(content: object, address: str = "/projects/import", name: str = "file.json") -> Callable:
        data = content if isinstance(content, bytes) else json.dumps(content)
        return lambda: client.post(address, files={"file": (name, data)})

    def editing(text: str) -> Callable:
        return lambda: client.post(f"{home}/edits", json=setting(rule, text))

    def streaming() -> httpx.Response:
        with ExitStack() as streams:
            while (answer := streams.enter_context(client.stream("GET", f"{home}/stream"))).is_success:
                pass
            answer.read()
            return answer

    deep = {"rule": "", "text": "(" * 9000 + "ASE" + ")" * 9000}
    # Each with the words that its refusal must hold.
    trials: dict[str, tuple[Callable[[], httpx.Response], str]] = {
        "2,001 subsystems": (importing(zoned(2001, 40, 1).project()), "limit is 2,000"),
        "2,001 functions": (importing(zoned(300, 2001, 1).project()), "limit is 2,000"),
        "5,001 hazards": (importing(plant(5001)), "5,000"),
        "a file of 22 MB": (importing(b" " * 22 * 1024**2), "20 MB"),
        "a workbook that unpacks to 201 MB": (importing(zip_bomb(), f"{home}/exchange/import", "a.xlsx"), "200 MB"),
        "a rule of 20,001 characters": (editing("x" * 20_001), "20,000"),
        "a request of 2 MB": (editing("x" * 2 * 1024**2), "1 MB"),
        "9,000 nested brackets, in the rule editor": (
            lambda: client.post(f"{home}/hazards/{hazard['id']}/rule-check", json=deep),
            "50",
        ),
        "51 streams": (streaming, "50 live windows"),
        "3 jobs": (lambda: [client.post(f"{home}/reports", json={}) for _ in range(3)][-1], "2 jobs"),
    }
    for name, (attempt, words) in trials.items():
        start = time.perf_counter()
        is_clear, seconds = words in attempt().text, time.perf_counter() - start
        result = f"{span(seconds)}, {'naming' if is_clear else 'not naming'} the limit"
        yield Row(f"Refusing {name}", result, f"{QUICK_SECONDS} s", is_clear and seconds < QUICK_SECONDS)


def tangle(server: Server) -> Iterator[Row]:
    """One rule turns a sound model into a hopeless one, while another workshop goes on."""
    (other, tunnel), file = server.add(TUNNEL), tangled(500, 100, 1, terms=60).project()
    rules = file["hazards"][0]["mitigation"]["rules"]
    hopeless, rules[:-1] = rules[0]["when"], [{"severity": "Catastrophic", "when": "F1 fails"}]
    home, items = server.add(file)
    hazard, page = items["hazard"][0], f"{home}/assessments/{items['assessment'][0]['id']}"
    rule = ["hazard", hazard["id"], "mitigation", "rules", hazard["mitigation"]["rules"][0]["id"], "when"]
    frequency = ["hazard", tunnel["hazard"][0]["id"], "mitigation", "frequency", "value"]

    def await_result(address: str) -> str:
        while " data-recomputing" in (text := server.client.get(address).text)[:4000]:
            time.sleep(0.05)
        return text

    def next_door() -> float:
        time.sleep(0.1)
        start = time.perf_counter()
        server.set(other, frequency, f"0.1{time.time_ns() % 10**6}")
        await_result(f"{other}/assessments/{tunnel['assessment'][0]['id']}")
        return time.perf_counter() - start

    # The refusals have left two reports under way.
    while child_megabytes(server):
        time.sleep(0.2)
    idle, busy, start = [next_door() for _ in range(20)], [], time.perf_counter()
    server.set(home, rule, hopeless)
    opening = timed(lambda: server.client.get(page).raise_for_status())
    while len(busy) < 2 or "Recomputing" in server.client.get(f"{home}/criteria").text:
        busy.append(next_door())
    is_clear, seconds = "Undo the last change" in await_result(page), time.perf_counter() - start
    server.set(home, rule, f"{hopeless} or (F2 fails and F3 fails)")
    undo = timed(lambda: [server.client.post(f"{home}/edits", json={"edits": [{"op": "undo"}]}) for _ in range(2)])
    undo += timed(lambda: await_result(page))
    result = f"p95 {span(p95(busy))}, against {span(p95(idle))} when idle"
    yield Row("Beside a tangled model, the tunnel's edit to its result", result, "No stall", p95(busy) < 0.3)
    result = f"opens in {span(opening)}, and says that it is too large after {span(seconds)}"
    yield Row("The tangled model's worksheet", result, "Opens", is_clear and opening < QUICK_SECONDS)
    yield Row("Undo while it is computing, to the old result", span(undo), f"{QUICK_SECONDS} s", undo < QUICK_SECONDS)
    yield Row("The server's peak memory through all of these", f"{server.peak_megabytes:.0f} MB")


def measure() -> Iterator[Row]:
    with serving(preexec_fn=capped) as server:
        yield from refusals(server)
        yield from tangle(server)
