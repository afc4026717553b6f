"""Retakes the pictures in docs/images: `.venv/bin/python -m scripts.screenshots`. Needs Chromium on PATH."""

import shutil
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from app.store.database import Database
from tests.support.browsing import Room
from tests.support.serving import Site

IMAGES = Path(__file__).parents[1] / "docs" / "images"
PICTURES = {"main-screen": ("road-tunnel", "assessment/A-1")}


def main() -> None:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for name, (example, item) in PICTURES.items():
            with tempfile.TemporaryDirectory() as folder:
                site = Site(Database.open(f"sqlite:///{folder}/silroom.db"))
                room = Room(browser, site)
                page = room.open(room.study(example), item).page
                page.wait_for_timeout(1000)
                page.screenshot(path=IMAGES / f"{name}.png")
                page.close()
                site.stop()


if __name__ == "__main__":
    main()
