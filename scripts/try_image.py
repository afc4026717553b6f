"""Runs the Dockerfile's steps with no Docker engine: in a temporary folder, on this computer's Python.

It then serves as the image's user, on a PostgreSQL of its own with an awkward password, and runs the health check.
It needs root, and a Python that other users can run: `python -m scripts.try_image [PYTHON]`.
"""

import json
import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
from pathlib import Path

import httpx
import yaml

from tests.support.clusters import Cluster
from tests.support.files import ROOT
from tests.support.serving import eventually

PASSWORD = "p@ss:w/rd#?%41 $x\"'\\ü"


class Image:
    def __init__(self, root, python, port):
        self.root, self.port, self.folder, self.user, self.commands = root, port, root, None, {}
        (root / "bin").mkdir()
        (root / "bin/python").symlink_to(python)
        self.environment = {"PATH": f"{root}/bin:/usr/bin:/bin"}

    def follow(self, line):
        word, rest = line.split(" ", 1)
        rest = re.sub(r"(?<![\w/])/(src|opt|data)\b", rf"{self.root}/\1", rest)
        # Only loopback, and a port that is free.
        rest = rest.replace("0.0.0.0", "127.0.0.1").replace("8000", str(self.port))
        if word == "WORKDIR":
            self.folder = Path(rest)
            self.folder.mkdir(exist_ok=True)
        elif word == "COPY" and not rest.startswith("--from"):
            self.copy(*rest.split())
        elif word == "RUN":
            subprocess.run(rest, shell=True, check=True, cwd=self.folder, env=os.environ | self.environment)
        elif word == "FROM" and self.folder != self.root:
            shutil.rmtree(self.folder)  # The last stage has none of the source.
            self.folder = self.root
        elif word == "ENV":
            self.environment |= dict(
                pair.split("=") for pair in rest.replace("$PATH", self.environment["PATH"]).split()
            )
        elif word == "USER":
            self.user = int(rest.split(":")[0])
        elif word in ("CMD", "HEALTHCHECK"):
            self.commands[word] = json.loads(rest[rest.index("[") :])

    def copy(self, *names):
        allowed = (ROOT / ".dockerignore").read_text().splitlines()
        for name in names[:-1]:
            assert f"!{name}" in allowed, f".dockerignore leaves {name} out."
            if (ROOT / name).is_dir():
                shutil.copytree(ROOT / name, self.folder / names[-1], ignore=shutil.ignore_patterns("__pycache__"))
            else:
                shutil.copy(ROOT / name, self.folder / names[-1])

    def start(self, command):
        who = {"user": self.user, "group": self.user, "extra_groups": []}
        pipes = {"stdout": subprocess.PIPE, "text": True}
        return subprocess.Popen(command, cwd=self.folder, env=self.environment, **who, **pipes)

    def succeeds(self, command):
        with self.start(command) as process:
            print(process.stdout.read(), end="")
        return process.returncode == 0


def use(image, cluster):
    with image.start(image.commands["CMD"]) as server:
        try:
            link = next(line.strip() for line in server.stdout if "/setup/" in line)
            assert image.user
            assert image.succeeds(image.commands["HEALTHCHECK"])
            with httpx.Client(base_url=link.split("/setup")[0], follow_redirects=True, trust_env=False) as client:
                client.post(link, data={"name": "A", "email": "a@example.com", "password": "long enough"})
                home = client.post("/projects", data={"name": "Tunnel", "start": "road-tunnel"}).url.path
                report = f"{home}/reports/{client.post(f'{home}/reports', json={}).json()['id']}.pdf"
                eventually(lambda: client.get(report).content.startswith(b"%PDF"), 120)
            assert image.succeeds(["silroom", "backup", "backup.zip"])
            cluster.stop()
            assert not image.succeeds(image.commands["HEALTHCHECK"])
        finally:
            server.terminate()
    assert server.returncode == 0


def main(python="/usr/bin/python3"):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    with tempfile.TemporaryDirectory() as name:
        Path(name).chmod(0o755)
        image = Image(Path(name), python, port)
        for line in filter(None, (ROOT / "Dockerfile").read_text().splitlines()):
            image.follow(line)
        cluster = Cluster(Path(name) / "postgresql", PASSWORD)
        try:
            service = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]["app"]
            for key, value in service["environment"].items():
                default = re.sub(r"\$\{\w+:-(.*)\}", r"\1", value)
                image.environment[key] = PASSWORD if "POSTGRES_PASSWORD" in value else default
            image.environment |= {"SILROOM_DATABASE_URL": cluster.url, "SILROOM_OFFLINE": "1"}
            use(image, cluster)
        finally:
            cluster.stop()
    print("The image's steps work: it serves, makes a report, backs up, and knows when its database is down.")


if __name__ == "__main__":
    main(*sys.argv[1:])
