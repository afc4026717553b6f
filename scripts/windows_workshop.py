"""Holds a short workshop against the installed Silroom, and says what it ran on.

It is for a Windows Python, and uses only the standard library. `scripts/wine-workshop` runs it under Wine.
"""

import ctypes
import html
import json
import os
import platform
import re
import subprocess
import sys
import tempfile
import time
import urllib.request
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlencode

SILROOM = [sys.executable, "-m", "app"]
PATIENCE_SECONDS = 90
# The same command, with a first accept that fails as it does when a phone leaves the Wi-Fi.
SILROOM_WITH_A_FAILED_ACCEPT = [
    sys.executable,
    "-c",
    """
import asyncio, runpy
accept = asyncio.IocpProactor.accept
def fail_once(proactor, listener):
    asyncio.IocpProactor.accept = accept
    print("An accept fails", flush=True)
    failed = asyncio.get_running_loop().create_future()
    failed.set_exception(OSError(0, "The specified network name is no longer available", None, 64))
    return failed
asyncio.IocpProactor.accept = fail_once
runpy.run_module("app", run_name="__main__")
""",
]
# Ctrl+C goes to every process in a console, so another one joins the server's to press it.
PRESS_CTRL_C = """
import ctypes, sys
kernel = ctypes.windll.kernel32
kernel.FreeConsole()
assert kernel.AttachConsole(int(sys.argv[1]))
kernel.SetConsoleCtrlHandler(None, True)
assert kernel.GenerateConsoleCtrlEvent(0, 0)
"""


def eventually(check, what):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (found := check()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}."
        time.sleep(0.2)
    return found


def passed(step):
    print(f"ok  {step}", flush=True)


class Browser:
    def __init__(self, base):
        self.base, self.address = base, ""
        self._opener = urllib.request.build_opener(urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor)

    def open(self, path, *, form=None, data=None):
        body = urlencode(form).encode() if form else None if data is None else json.dumps(data).encode()
        headers = {} if data is None else {"Content-Type": "application/json"}
        request = urllib.request.Request(self.base + path, body, headers)
        response = self._opener.open(request, timeout=PATIENCE_SECONDS)
        self.address = response.url.removeprefix(self.base)
        return response

    def read(self, path, **sent):
        with self.open(path, **sent) as response:
            return response.read().decode()


class Laptop:
    def __init__(self, folder):
        self.folder, self.data, self.log = folder, folder / "Safety%20studies Łódź", folder / "server.log"
        own = {name: value for name, value in os.environ.items() if not name.startswith(("SILROOM_", "PYTHON"))}
        self.environment = own | {"SILROOM_DATA_DIR": str(self.data), "SILROOM_OFFLINE": "1"}

    def run(self, *words, status=0, **settings):
        """With its output redirected."""
        options = {"cwd": self.folder, "env": self.environment | settings, "stdin": subprocess.DEVNULL}
        run = subprocess.run([*SILROOM, *words], capture_output=True, timeout=PATIENCE_SECONDS, **options)
        assert run.returncode == status, (words, run.stdout, run.stderr)
        return run.stdout.decode()

    @property
    def said(self):
        return self.log.read_text(encoding="utf-8", errors="replace")

    @contextmanager
    def serving(self, command):
        """In a hidden console of its own, where Ctrl+C ends it."""
        options = {"cwd": self.folder, "env": self.environment, "creationflags": subprocess.CREATE_NO_WINDOW}
        with (
            self.log.open("wb") as log,
            subprocess.Popen([*command, "serve", "--port", "0"], stdout=log, stderr=log, **options) as server,
        ):
            try:
                eventually(lambda: "Data: " in self.said or server.poll() is not None, "the server")
                yield Browser(re.search(r"Silroom is at (\S+)", self.said)[1])
                subprocess.run([sys.executable, "-c", PRESS_CTRL_C, str(server.pid)], check=True)
                assert (server.wait(PATIENCE_SECONDS), "Traceback" in self.said) == (0, False)
            except BaseException:
                print(f"The server said:\n{self.said}")
                raise
            finally:
                server.kill()


def start_project(laptop, browser):
    link = eventually(lambda: re.search(r"/setup/\S+", laptop.said), "the first account's link")[0]
    browser.read(link, form={"name": "Zofia Wróbel", "email": "z@example.com", "password": "long enough"})
    overview = browser.read("/projects", form={"name": "Tunnel", "start": "road-tunnel"})
    assert f"Data: {laptop.data.resolve() / 'silroom.db'}" in laptop.said
    passed("serve, with a data folder that has % and Polish letters in its name")
    return browser.address, re.search(rf"{browser.address}/assessments/\w+", overview)[0]


def path_of(label, page):
    return json.loads(html.unescape(re.search(rf"""data-path='([^']+)' aria-label="{label}\"""", page)[1]))


def edit_live(browser, home, worksheet):
    eventually(lambda: "PFD ≤ 2.09e-3" in browser.read(worksheet), "the first result")
    page = browser.read(worksheet)
    *mitigation, _, subsystem, _, _ = path_of("PFD of OMS", page)
    function = re.search(rf'id="t(\w+){subsystem}"[^>]*aria-label="ASE needs OMS"', page)[1]
    with browser.open(f"{home}/stream") as stream:
        versions = (json.loads(line.removeprefix(b"data: "))["version"] for line in stream if line.strip())
        before = next(versions)
        change = {"op": "tick", "path": [*mitigation, "functions", function, "needs", "OMS"], "on": False}
        browser.read(f"{home}/edits", data={"edits": [change]})
        passed("edit")
        eventually(lambda: next(versions) > before, "news of the edit")
    eventually(lambda: "PFD ≤ 4.10e-3" in browser.read(worksheet), "the new result")
    passed("live result: the stream announces the edit, and the target moves from 2.09e-3 to 4.10e-3")


def ask_long_question(browser, home, worksheet):
    question = f"{worksheet}/ask/uncertainty?draws=1000000"
    path = path_of("Error factor of the PFD of LHD", browser.read(question))
    browser.read(f"{home}/edits", data={"edits": [{"op": "set", "path": path, "value": "3"}]})
    eventually(lambda: 'id="run"' in browser.read(question), "a question that needs a job")
    browser.read(question, data={})
    eventually(lambda: 'class="picture"' in browser.read(question), "the answer")
    passed("long question: a million draws, in a child process")


def make_report(browser, home):
    report = f"{home}/reports/{json.loads(browser.read(f'{home}/reports', data={}))['id']}.pdf"
    eventually(lambda: report in browser.read(f"{home}/report"), "the report")
    with browser.open(report) as response:
        pdf = response.read()
    assert pdf.startswith(b"%PDF")
    passed(f"report: a PDF of {len(pdf) // 1024} kB, in a child process")


def check_commands(laptop):
    restored = {"SILROOM_DATA_DIR": str(laptop.folder / "restored")}
    laptop.run("verify", status=2, **restored)
    assert "trail is sound" in laptop.run("restore", "backup.zip", **restored)
    passed("the backup restores and verifies")
    (laptop.data / "silroom.db").chmod(0o444)
    assert "sound" in laptop.run("verify")
    laptop.run("export", "-o", "project.json")
    assert [path.name for path in laptop.data.iterdir()] == ["silroom.db"]
    passed("verify and export, on a read-only file")
    assert "PFD ≤ 4.10e-3" in laptop.run("evaluate", "project.json")
    passed("redirected output keeps its symbols")


def system():
    if not (wine_version := getattr(ctypes.cdll.ntdll, "wine_get_version", None)):
        return f"Windows {platform.version()}"
    wine_version.restype = ctypes.c_char_p
    return f"Wine {wine_version().decode()}"


def main():
    sys.stdout.reconfigure(encoding="utf-8")
    with tempfile.TemporaryDirectory() as name:
        laptop = Laptop(Path(name))
        print(f"{laptop.run('--version').strip()} on Python {platform.python_version()}, {system()}", flush=True)
        with laptop.serving(SILROOM) as browser:
            home, worksheet = start_project(laptop, browser)
            edit_live(browser, home, worksheet)
            ask_long_question(browser, home, worksheet)
            make_report(browser, home)
            assert "Backed up 1 project" in laptop.run("backup", "backup.zip")
            passed("backup, beside the running server")
            stream = browser.open(f"{home}/stream")
        stream.close()
        passed("stop by Ctrl+C, with a stream open")
        with laptop.serving(SILROOM_WITH_A_FAILED_ACCEPT) as browser:
            assert ("ok" in browser.read("/healthz"), "An accept fails" in laptop.said) == (True, True)
        passed("the port stays open after an accept that fails")
        check_commands(laptop)
    print("The workshop ran to its end.")


if __name__ == "__main__":
    main()
