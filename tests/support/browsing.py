"""Chromium, and the page objects that the browser tests drive."""

import pytest
from playwright.sync_api import expect, sync_playwright

from app.exchange.examples import blank_project, example_project
from app.store.people import credentials
from app.web.access import COOKIE
from tests.support.study import Study
from tests.support.tools import program

expect.set_options(timeout=15_000)


class Tab:
    """Any page of a project. Fields are found by their accessible names."""

    def __init__(self, page):
        self.page, self.keys = page, page.keyboard
        self.target = page.locator("#target")

    def field(self, label):
        return self.page.get_by_label(label, exact=True)

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def follow(self, name, exact=True):
        with self.page.expect_navigation():
            self.page.get_by_role("link", name=name, exact=exact).first.click()

    def saved(self):
        expect(self.page.locator("#saving")).to_have_text("saved")

    def enter(self, label, text):
        self.field(label).fill(str(text))
        self.keys.press("Enter")

    def save(self, label, text):
        self.enter(label, text)
        self.saved()

    def choose(self, label, option):
        self.field(label).select_option(label=option)
        self.saved()

    def type_rows(self, first_label, *rows):
        """Into a table's blank line, with Tab between cells and Enter after each row."""
        self.field(first_label).focus()
        for row in rows:
            for index, text in enumerate(row):
                if index:
                    self.keys.press("Tab")
                self.keys.type(str(text))
            self.keys.press("Enter")
        self.saved()

    def menu(self, label, choice):
        self.button(f"Move, duplicate or remove {label}").click()
        self.page.locator("#menu").get_by_role("button", name=choice).click()

    def start_assessment(self, method, hazard="A hazard"):
        self.follow("Hazards")
        self.type_rows("Name of the new hazard", [hazard])
        self.follow("Start an assessment")
        with self.page.expect_navigation():
            self.page.get_by_role("button", name=method).click()

    def shows(self, *texts):
        for text in texts:
            expect(self.target).to_contain_text(text)


class Room:
    """Browsers on one site. A script or CSP error in any of them fails the test."""

    def __init__(self, browser, site):
        self.browser, self.site, self.contexts, self.errors = browser, site, [], []

    def tab(self, user=None, path=None):
        context = self.browser.new_context(viewport={"width": 1366, "height": 768}, base_url=self.site.url)
        context.set_default_timeout(15_000)
        self.contexts.append(context)
        if user:
            token = credentials.issue(self.site.database, user.id)
            context.add_cookies([{"name": COOKIE, "value": token, "url": self.site.url}])
        return self._new_tab(context, path)

    def beside(self, tab, path, script=None):
        """Another tab of the same browser, which runs the script before any of the page's."""
        opened = self._new_tab(tab.page.context, path, script)
        expect(opened.page.locator("#here")).to_contain_text("here")
        return opened

    def _new_tab(self, context, path, script=None):
        page = context.new_page()
        if script:
            page.add_init_script(script)
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.on("console", self._note)
        page.on("dialog", lambda dialog: dialog.accept())
        if path:
            page.goto(path)
        return Tab(page)

    def study(self, example=None):
        return Study(self.site.database, example_project(example) if example else blank_project("Study"))

    def open(self, study, page="", user=None):
        tab = self.tab(user or study.user, study.address(page))
        expect(tab.page.locator("#here")).to_contain_text("here")
        return tab

    def _note(self, message):
        # Chromium logs every refusal and dropped connection, which some tests cause on purpose.
        if message.type == "error" and "Failed to load resource" not in message.text:
            self.errors.append(message.text)


@pytest.fixture(scope="session")
def chromium():
    # The same engine without the browser around it runs these tests a third faster.
    executable = program("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=executable)
        yield browser
        browser.close()


@pytest.fixture
def room(chromium, sqlite_site):
    opened = Room(chromium, sqlite_site)
    yield opened
    for context in opened.contexts:
        context.close()
    assert opened.errors == []
