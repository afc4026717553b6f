"""A real server in a process of its own, with a facilitator signed in."""

import json
import os
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import httpx

from benchmarks.measuring import SILROOM


@dataclass
class Server:
    client: httpx.Client
    process: subprocess.Popen
    database: str

    @property
    def environment(self) -> dict[str, str]:
        return os.environ | {"SILROOM_DATABASE_URL": self.database}

    @property
    def peak_megabytes(self) -> float:
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.split("VmHWM:")[1].split()[0]) / 1024

    def add(self, file: dict[str, Any]) -> tuple[str, dict[str, list[dict[str, Any]]]]:
        """Imports a project and waits for its targets. Gives its address, and its items with their ids."""
        home = self.client.post("/projects/import", files={"file": ("file.json", json.dumps(file))}).headers["location"]
        self.settle(home)
        token = self.client.post("/account/tokens").text.split('id="token">')[1].split("<")[0]
        return home, self.client.get(f"/api/v1{home}/items", headers={"Authorization": f"Bearer {token}"}).json()[
            "items"
        ]

    def settle(self, home: str) -> None:
        while "Recomputing" in self.client.get(f"{home}/criteria").text:
            time.sleep(0.1)

    def set(self, home: str, path: list[str], value: object) -> None:
        self.client.post(f"{home}/edits", json=setting(path, value)).raise_for_status()


def setting(path: list[str], value: object) -> dict[str, Any]:
    return {"edits": [{"op": "set", "path": path, "value": str(value)}]}


@contextmanager
def serving(**options: Any) -> Iterator[Server]:
    with tempfile.TemporaryDirectory() as folder:
        database, command = f"sqlite:///{folder}/silroom.db", [*SILROOM, "serve", "--offline", "--port", "0"]
        environment = os.environ | {"SILROOM_DATABASE_URL": database}
        with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True, **options) as process:
            try:
                setup = next(line.strip() for line in process.stdout if "/setup/" in line)
                with httpx.Client(base_url=setup.split("/setup/")[0], trust_env=False, timeout=300) as client:
                    client.post(setup, data={"name": "Benchmark", "email": "b@example.com", "password": "long enough"})
                    yield Server(client, process, database)
            finally:
                process.terminate()
