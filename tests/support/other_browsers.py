"""The page object for Firefox, or for WebKit with SILROOM_TEST_BROWSER=webkit."""

import base64
import json
import os
import time
from pathlib import Path

import pytest

from tests.support import webdriver

TAB, ENTER, ALT, ESCAPE = "\ue004", "\ue007", "\ue00a", "\ue00c"
PATIENCE_SECONDS = 30

# What a morph or a page that is still loading can cause. The command did nothing, so it can be tried again.
PASSING = ("stale element reference", "no such element", "element click intercepted", "element not interactable")

WATCH_FOR_ERRORS = """
const note = (text) => sessionStorage.setItem("errors", `${sessionStorage.getItem("errors") ?? ""}${text}\\n`);
addEventListener("error", ({ message }) => note(message));
addEventListener("unhandledrejection", ({ reason }) => note(reason));
addEventListener("securitypolicyviolation", ({ violatedDirective }) => note(violatedDirective));
"""

CUT_FIELDS = """
return [...document.querySelectorAll("textarea, .sheet input.tag")]
  .filter((field) => field.scrollHeight > field.clientHeight + 1 || field.scrollWidth > field.clientWidth + 1)
  .map((field) => field.ariaLabel);
"""

DRAG = """
const slider = document.querySelector("[type=range]");
for (let step = 250; step >= 0; step--) {
  slider.value = Number(slider.min) + step / 250 * (slider.max - slider.min);
  slider.dispatchEvent(new Event("input", { bubbles: true }));
}
return [slider.dataset.param, slider.value];
"""

CHOOSE = """
const list = arguments[0].closest("select");
list.focus();
arguments[0].selected = true;
for (const type of ["input", "change"]) list.dispatchEvent(new Event(type, { bubbles: true }));
"""


def labelled(label):
    return f"[aria-label={json.dumps(label, ensure_ascii=False)}]"


class Window:
    """Keys and clicks are the browser's real ones, except in a list. Every step waits for the page."""

    def __init__(self, browser, handle):
        self.browser, self.handle = browser, handle

    def send(self, command, **parameters):
        if self.browser.current != self.handle:
            self.browser.send("SwitchToWindow", handle=self.handle)
            self.browser.current = self.handle
        return self.browser.send(command, **parameters)

    def run(self, script, *arguments):
        return self.send("ExecuteScript", script=script, args=arguments)

    def wait(self, check, what):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while True:
            try:
                if found := check():
                    return found
            except webdriver.WebDriverError as error:
                if error.kind not in PASSING and "unloaded" not in str(error):
                    raise
            if time.monotonic() > deadline:
                self.photograph("failure")
                pytest.fail(f"Never happened: {what}\nThe page says:\n{self.run('return document.body.innerText')}")
            time.sleep(0.03)

    def until(self, script, *arguments):
        return self.wait(lambda: self.run(script, *arguments), f"{script} {arguments}")

    def find(self, selector, text=""):
        script = "return [...document.querySelectorAll(arguments[0])].find((e) => e.textContent.includes(arguments[1]))"
        return self.until(script, selector, text)

    def shows(self, selector, *texts):
        for text in texts:
            self.find(selector, text)

    def saved(self):
        self.until("return document.getElementById('saving').textContent === 'saved'")

    def leave(self, action):
        """Do something that opens another page, and wait for that page."""
        self.run("document.documentElement.dataset.left = true")
        action()
        self.until("return !document.documentElement?.dataset.left && document.readyState === 'complete'")
        self.run(WATCH_FOR_ERRORS)

    def open(self, path):
        self.leave(lambda: self.send("Navigate", url=self.browser.site.url + path))

    def click(self, selector, text=""):
        def clicked():
            element = self.find(selector, text)
            self.run("arguments[0].scrollIntoView({ block: 'center' })", element)
            self.send("ElementClick", id=next(iter(element.values())))
            return True

        self.wait(clicked, f"a click on {selector} {text}")

    def follow(self, text, selector="a"):
        self.leave(lambda: self.click(selector, text))

    def press(self, keys, holding=""):
        strokes = [(kind, key) for key in keys for kind in ("keyDown", "keyUp")]
        strokes = [*(("keyDown", key) for key in holding), *strokes, *(("keyUp", key) for key in holding)]
        actions = [{"type": kind, "value": key} for kind, key in strokes]
        self.send("PerformActions", actions=[{"type": "key", "id": "keyboard", "actions": actions}])

    def type(self, selector, keys):
        """Over what the field holds."""
        script = "const e = document.querySelector(arguments[0]); e?.focus(); e?.select?.(); return Boolean(e)"
        self.until(script, selector)
        self.press(keys)

    def save(self, label, text):
        self.type(labelled(label), f"{text}{ENTER}")
        self.saved()

    def type_rows(self, first_label, *rows):
        self.type(labelled(first_label), "".join(TAB.join(map(str, row)) + ENTER for row in rows))
        self.saved()

    def choose(self, label, option):
        """By script: WebDriver leaves a list after a click on its option, which would add a half-typed row."""
        self.run(CHOOSE, self.find(f"{labelled(label)} option", option))

    def photograph(self, name):
        if folder := os.environ.get("SILROOM_TEST_SCREENSHOTS"):
            Path(folder).mkdir(parents=True, exist_ok=True)
            picture = base64.b64decode(self.send("TakeScreenshot", full=False))
            (Path(folder) / f"{self.browser.name}-{name}.png").write_bytes(picture)

    def close(self):
        assert self.run("return sessionStorage.getItem('errors')") is None
        self.send("CloseWindow")
        self.browser.windows.remove(self)


class Browser:
    """A script or CSP error in any of its windows, once the page has loaded, fails the test."""

    def __init__(self, name, send):
        self.name, self.send, self.site, self.windows = name, send, None, []
        # It stays blank and open, because closing the last window ends the session.
        self.current = send("GetWindowHandle")
        self.first = Window(self, self.current)

    def window(self, path):
        window = Window(self, self.first.send("NewWindow", type="window")["handle"])
        self.windows.append(window)
        window.send("SetWindowRect", width=1366, height=860)
        window.open(path)
        return window


@pytest.fixture(scope="module")
def running_browser(tmp_path_factory):
    name = os.environ.get("SILROOM_TEST_BROWSER", "firefox")
    with {"firefox": webdriver.firefox, "webkit": webdriver.webkit}[name](tmp_path_factory.mktemp(name)) as send:
        yield Browser(name, send)


@pytest.fixture
def other_browser(running_browser, sqlite_site):
    running_browser.site = sqlite_site
    yield running_browser
    for window in list(running_browser.windows):
        window.close()
