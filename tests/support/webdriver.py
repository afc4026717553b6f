"""WebDriver sessions in Firefox and WebKit. Playwright drives only its own builds of them, which it must download."""

import json
import os
import signal
import socket
import subprocess
from contextlib import ExitStack, closing, contextmanager, suppress

import httpx

from tests.support.serving import eventually
from tests.support.tools import program

PATIENCE_SECONDS = 120

FIREFOX_PREFERENCES = {
    "marionette.port": 0,
    # The site is at a bare address, and Firefox must reach nothing else.
    "network.dns.disabled": True,
    "network.proxy.type": 0,
    # Fewer processes start sooner.
    "fission.autostart": False,
    "dom.ipc.processPrelaunch.enabled": False,
}

# By Marionette's name for a command, its request in WebDriver over HTTP.
REQUESTS = {
    "Navigate": "POST /url",
    "ExecuteScript": "POST /execute/sync",
    "ElementClick": "POST /element/{id}/click",
    "PerformActions": "POST /actions",
    "NewWindow": "POST /window/new",
    "GetWindowHandle": "GET /window",
    "SwitchToWindow": "POST /window",
    "CloseWindow": "DELETE /window",
    "SetWindowRect": "POST /window/rect",
    "TakeScreenshot": "GET /screenshot",
}


class WebDriverError(Exception):
    def __init__(self, answer):
        super().__init__(f"{answer['error']}: {answer['message']}")
        self.kind = answer["error"]


@contextmanager
def _running(command, folder, **options):
    """In a process group of its own, so that its children end with it."""
    home = {name: str(folder) for name in ("HOME", "XDG_CACHE_HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME")}
    environment = os.environ | home | options.pop("env", {})
    with (folder / "browser.log").open("ab") as log:
        process = subprocess.Popen(command, env=environment, stdout=log, stderr=log, start_new_session=True, **options)
    try:
        yield process
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def _once_started(process, folder, check):
    def started():
        assert process.poll() is None, (folder / "browser.log").read_text(errors="replace")
        return check()

    return eventually(started, PATIENCE_SECONDS)


@contextmanager
def firefox(folder):
    """Firefox speaks WebDriver itself, through Marionette, so it needs no geckodriver."""
    command = [program("firefox-esr", "firefox"), "--headless", "--marionette", "--no-remote", "--profile", folder]
    lines = [f"user_pref({json.dumps(name)}, {json.dumps(value)});" for name, value in FIREFOX_PREFERENCES.items()]
    (folder / "user.js").write_text("\n".join(lines))
    port_file = folder / "MarionetteActivePort"
    with ExitStack() as stack:
        process = stack.enter_context(_running(command, folder))
        port = _once_started(process, folder, lambda: port_file.exists() and port_file.read_text().strip())
        connection = stack.enter_context(socket.create_connection(("127.0.0.1", int(port)), PATIENCE_SECONDS))
        stream = stack.enter_context(connection.makefile("rb"))

        def receive():
            length = b""
            while (byte := stream.read(1)) != b":":
                assert byte, "Firefox closed the connection."
                length += byte
            return json.loads(stream.read(int(length)))

        def send(name, **parameters):
            message = json.dumps([0, 1, f"WebDriver:{name}", parameters]).encode()
            connection.sendall(b"%d:%s" % (len(message), message))
            _, _, error, result = receive()
            if error:
                raise WebDriverError(error)
            return result.get("value", result) if isinstance(result, dict) else result

        receive()
        send("NewSession")
        yield send


@contextmanager
def webkit(folder):
    """WebKitGTK has no headless mode, so it gets a virtual screen."""
    driver, xvfb = program("WebKitWebDriver"), program("Xvfb")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    with ExitStack() as stack:
        display_file = stack.enter_context((folder / "display").open("w"))
        command = [xvfb, "-displayfd", str(display_file.fileno()), "-screen", "0", "1600x1000x24"]
        screen = stack.enter_context(_running(command, folder, pass_fds=[display_file.fileno()]))
        display = _once_started(screen, folder, lambda: (folder / "display").read_text().strip())
        process = stack.enter_context(_running([driver, f"--port={port}"], folder, env={"DISPLAY": f":{display}"}))
        client = httpx.Client(base_url=f"http://127.0.0.1:{port}", trust_env=False, timeout=PATIENCE_SECONDS)
        stack.enter_context(closing(client))

        def is_listening():
            with suppress(httpx.ConnectError):
                return client.get("/status").is_success

        def request(method, path, parameters):
            response = client.request(method, path, json=parameters if method == "POST" else None)
            if not response.is_success:
                raise WebDriverError(response.json()["value"])
            return response.json()["value"]

        def send(name, **parameters):
            method, path = REQUESTS[name].format(**parameters).split()
            return request(method, f"/session/{session}{path}", parameters)

        _once_started(process, folder, is_listening)
        session = request("POST", "/session", {"capabilities": {}})["sessionId"]
        yield send
