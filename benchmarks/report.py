"""Times a 200-SIF report on a real server, and edits while it is made: `.venv/bin/python -m benchmarks.report`."""

import json
import os
import platform
import re
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from typing import Any

import httpx

from app.exchange.examples import example_project
from app.exchange.project_file import write_project

SIFS = 200
TIME_LIMIT = 180


def plant() -> dict[str, Any]:
    """The gas plant example over and over, so that the mix of methods is a real study's."""
    file = json.loads(write_project(example_project("gas-plant")))

    def copies(key: str, *fields: str) -> list[dict[str, Any]]:
        return [
            row | {name: f"{row[name]}/{copy}" for name in fields}
            for copy in range(SIFS // 12 + 1)
            for row in file[key]
        ]

    sifs = copies("sifs", "tag")[:SIFS]
    assessments = [
        row for row in copies("assessments", "tag", "hazard", "sif") if row["sif"] in {one["tag"] for one in sifs}
    ]
    return file | {"sifs": sifs, "hazards": copies("hazards", "tag")[:SIFS], "assessments": assessments}


def measure(client: httpx.Client, setup: str) -> None:
    client.post(setup, data={"name": "Benchmark", "email": "b@example.com", "password": "long enough"})
    home = client.post("/projects/import", files={"file": ("plant.json", json.dumps(plant()))}).headers["location"]
    time.sleep(3)

    def edit() -> float:
        start = time.perf_counter()
        change = {"op": "set", "path": ["project", "project", "description"], "value": str(start)}
        client.post(f"{home}/edits", json={"edits": [change]}).raise_for_status()
        return (time.perf_counter() - start) * 1000

    idle, busy, start = [edit() for _ in range(40)], [], time.perf_counter()
    job = client.post(f"{home}/reports", json={}).json()["id"]
    while (pdf := client.get(f"{home}/reports/{job}.pdf")).status_code != 200:
        assert time.perf_counter() - start < TIME_LIMIT
        busy.append(edit())
        time.sleep(0.2)
    pages = len(re.findall(rb"/Type ?/Page\b(?!s)", pdf.content))
    print(f"{SIFS} SIFs: {pages} pages, {len(pdf.content) / 1e6:.1f} MB, in {time.perf_counter() - start:.1f} s")
    for name, times in (("idle", idle), ("meanwhile", busy)):
        print(f"An edit, {name}: median {statistics.median(times):.0f} ms, slowest {max(times):.0f} ms")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "app", "serve", "--offline", "--port", "0"]
        environment = os.environ | {"SILROOM_DATABASE_URL": f"sqlite:///{folder}/silroom.db"}
        with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as server:
            try:
                setup = next(line.strip() for line in server.stdout if "/setup/" in line)
                with httpx.Client(base_url=setup.split("/setup/")[0], trust_env=False, timeout=60) as client:
                    measure(client, setup)
            finally:
                server.terminate()
    print(f"Largest process: {resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024:.0f} MB")
    print(f"On {os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")


if __name__ == "__main__":
    main()
