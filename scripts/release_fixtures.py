"""Writes this release's database, backup and project file to tests/releases/VERSION, for later releases to open.

Run it last before a release, as `python -m scripts.release_fixtures`. Never run it again for one that is out.
"""

import gzip
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

from app import __version__
from app.exchange.examples import example_project
from app.report.pdf_writer import typeset
from app.report.report_inputs import from_store
from app.store.database import Database, backups
from app.store.people import team
from app.store.review import reports
from app.worker.recompute import catch_up
from app.worker.results import Results
from tests.support.files import ROOT
from tests.support.study import Study, new_user

OTHER_EXAMPLES = ("flare-drum", "track-worker-warning", "gas-ventilation", "matrix-plant-a")


def fill(database):
    """Gives the tunnel, with a history, an approved revision and its report. The others bring the other methods."""
    user = new_user(database, "Facilitator", is_administrator=True)
    study = Study(database, example_project("road-tunnel"), user)
    reviewer = study.join("Reviewer", "reviewer")
    team.join(database, team.invite(database, study.id, user.author, 1).token, None, "Visitor")
    catch_up(database, Results(), study.id)
    study.do("meeting", step="start", date="2026-03-02")
    study.do("note", type="action", text="Confirm the fans’ PFD", owner="Reviewer")
    study.set("hazard/H-1/mitigation/subsystems/IAD/pfd/value", "0.5")
    study.do("undo")
    study.do("meeting", step="end")
    catch_up(database, Results(), study.id)
    study.do("adopt", sif=study.path("sif/SIF-1")[1], reason="Agreed in the room")
    study.sign(revision := study.issue("A", reviewer), reviewer, comment="Checked against the paper")
    reports.keep(database, study.id, revision.id, typeset(study.read(from_store, revision.id, None, False), None))
    study.do("tick", "hazard/H-1/mitigation/functions/ASE/needs/OMS", on=False, options={"reason": "As built"})
    for filled in [study, *(Study(database, example_project(key), user) for key in OTHER_EXAMPLES)]:
        catch_up(database, Results(), filled.id)
    return study


def main():
    folder = ROOT / "tests" / "releases" / __version__
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as name:
        with closing(Database.open(f"sqlite:///{name}/silroom.db")) as database:
            (folder / "project.json").write_bytes(fill(database).file)
            backups.save(database, folder / "backup.zip")
        with closing(sqlite3.connect(database.file)) as connection:
            connection.execute("VACUUM")
        (folder / "silroom.db.gz").write_bytes(gzip.compress(Path(name, "silroom.db").read_bytes(), mtime=0))
    for path in sorted(folder.iterdir()):
        print(f"{path.stat().st_size:>8,}  {path.relative_to(ROOT)}")


if __name__ == "__main__":
    main()
