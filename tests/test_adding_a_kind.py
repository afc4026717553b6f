"""A kind of item that the product has never heard of works everywhere, given what docs/architecture.md asks for.

The steps are done to a copy of the source, and `support/new_kind_trial.py` then uses that copy.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from app.store.database import schema

ROOT = Path(__file__).parents[1]

TYPE = '''
"""A permit to work."""

from typing import Annotated

from app.model.hazard import Hazard
from app.model.parts import Item, Kind, RefersTo, Register, Row
from app.model.quantities import Probability
from app.model.sif import Sif
from app.model.text import Choice, Line, Tag, Tags


class Precaution(Row):
    name: Line = ""

    noun = "precaution"


class Permit(Item):
    tag: Tag
    name: Line = ""
    hazard: Annotated[Choice, RefersTo(Hazard)] = ""
    bypasses: Annotated[Tags, RefersTo(Sif)] = []
    exposure: Probability = Probability()
    precautions: list[Precaution] = []

    item_kind = Kind.PERMIT
    kept_in = Register(most=3, tag_prefix="PTW", guidance="Work that bypasses a SIF.")
    noun = "permit"
'''

REGISTRATION = '    PERMIT = "permit"\n'

MIGRATION = """
from app.store.database.migration_steps import create_register

revision, down_revision = "permits", "{newest}"


def upgrade() -> None:
    create_register("permits")
"""


def test_a_new_kind_takes_one_type_one_registration_and_a_migration(tmp_path):
    for folder in ("app", "migrations", "templates", "static", "tests/support"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    (tmp_path / "app/model/permit.py").write_text(TYPE)
    parts, last = tmp_path / "app/model/parts.py", '    NOTE = "note"\n'
    parts.write_text(parts.read_text(encoding="utf-8").replace(last, REGISTRATION + last), encoding="utf-8")
    (tmp_path / "migrations/versions/permits.py").write_text(MIGRATION.format(newest=schema.revisions()[0]))

    run = subprocess.run(
        [sys.executable, "-m", "tests.support.new_kind_trial"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert (run.stdout.strip(), run.returncode) == ("The permits work.", 0), run.stderr
