"""Retakes docs/images and the sample report: `.venv/bin/python -m scripts.screenshots`. Needs Chromium on PATH."""

import shutil
import tempfile

from playwright.sync_api import sync_playwright

from app.exchange.examples import example_project
from app.report.pdf_writer import typeset
from app.report.report_inputs import from_store
from app.store.database import Database
from app.worker.recompute import catch_up
from app.worker.results import Results
from tests.support.browsing import Room
from tests.support.files import ROOT
from tests.support.serving import Site
from tests.support.study import Study, new_user

DOCS = ROOT / "docs"


def stored(database, user, example):
    study = Study(database, example_project(example), user)
    catch_up(database, Results(), study.id)
    return study


def issued(study, reviewer):
    """With a meeting, an action and every target adopted."""
    study.do("meeting", step="start", date="2026-03-02")
    study.do("note", type="action", text="Confirm the generic values against the site's records", owner="Facilitator")
    for sif in study.project.sifs:
        catch_up(study.database, Results(), study.id)
        study.do("adopt", sif=sif.id)
    study.do("meeting", step="end")
    catch_up(study.database, Results(), study.id)
    return study.issue("A", reviewer, purpose="A sample, from the example project")


def take(room, user):
    tunnel, plant = (stored(room.site.database, user, example) for example in ("road-tunnel", "gas-plant"))
    reviewer = plant.join("Reviewer", "reviewer")
    revision = issued(plant, reviewer)
    pictures = {
        "main-screen": (tunnel, "assessment/A-1", user),
        "lopa": (plant, "assessment/A-1", user),
        "risk-graph": (plant, "assessment/A-10", user),
        "sif": (plant, "sif/PZ-101", user),
        "review": (plant, f"/revisions/{revision.id}", reviewer),
    }
    for name, (study, address, viewer) in pictures.items():
        page = room.open(study, address, viewer).page
        page.wait_for_timeout(500)
        page.screenshot(path=DOCS / "images" / f"{name}.png")
        page.close()
    plant.sign(revision, reviewer)
    (DOCS / "sample-report.pdf").write_bytes(typeset(plant.read(from_store, revision.id, None, False), None))


def main():
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        site = Site(Database.open(f"sqlite:///{folder}/silroom.db"))
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        try:
            take(Room(browser, site), new_user(site.database, "Facilitator"))
        finally:
            browser.close()
            site.stop()


if __name__ == "__main__":
    main()
