"""Uses the permits that `test_adding_a_kind.py` adds to a copy of the source."""

import json

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from jsonschema import Draft202012Validator

from app.exchange.project_file import read_project, write_project
from app.exchange.schema import project_schema
from app.exchange.sheets.assembly import spelt
from app.exchange.sheets.workbook.writing import write_workbook
from app.model.problems import InvalidInputError
from app.store.database import Database, tables
from app.store.errors import InUseError
from tests.support.serving import Site
from tests.support.sheets import imported
from tests.support.study import Study


def permits(project):
    return json.loads(write_project(project)).get("permits")


def edit(study):
    values = {"name": "Hot work", "hazard": "H-1", "bypasses": "SIF-1"}
    assert study.do("add", ["permit"], values=values).summary == "Added permit PTW-1 (name “Hot work”, hazard H-1)."
    assert study.set("permit/PTW-1/exposure/value", "5%").summary == "Set the exposure of permit PTW-1 to 5%."
    study.do("add", "permit/PTW-1/precautions", values={"name": "Fire watch"})
    with pytest.raises(InvalidInputError, match="H-9"):
        study.set("permit/PTW-1/hazard", "H-9")
    study.do("duplicate", "permit/PTW-1")
    study.do("undo")


def follow_references(study):
    study.set("hazard/H-1/tag", "FIRE")
    study.set("sif/SIF-1/tag", "VENT")
    with pytest.raises(InUseError) as refusal:
        study.do("remove", "sif/VENT")
    assert "the bypasses of permit PTW-1" in refusal.value.places
    study.do("remove", "sif/VENT", options={"clear_uses": True})
    assert "bypasses" not in permits(study.project)[0]
    study.do("undo")


def exchange(study):
    own = {"hazard": "FIRE", "bypasses": ["VENT"], "exposure": "5%", "precautions": [{"name": "Fire watch"}]}
    expected = [{"tag": "PTW-1", "name": "Hot work", **own}]
    assert permits(study.project) == permits(read_project(study.file)) == expected
    assert spelt(permits(imported(write_workbook(study.project, [])))) == spelt(expected)
    schema, data = Draft202012Validator(project_schema()), json.loads(study.file)
    assert schema.is_valid(data)
    assert not schema.is_valid(data | {"permits": [{"tag": "PTW-1", "hazzard": "FIRE"}]})
    with pytest.raises(InvalidInputError, match="at most 3"):
        read_project(json.dumps(data | {"permits": [{"tag": tag} for tag in "ABCD"]}).encode())


def keep_the_record(study):
    study.issue("A", study.join("Reviewer", "reviewer"))
    study.set("permit/PTW-1/name", "Cold work")
    site = Site(study.database)
    with site.client(study.user) as client:
        assert "Changed the name of permit PTW-1" in client.get(study.address("/compare")).text
    site.stop()
    study.do("restore", version=1)
    assert permits(study.project) is None
    study.assert_trail_rebuilds_it()


if __name__ == "__main__":
    database = Database.open("sqlite:///permits.db")
    with database.reading() as connection:
        assert compare_metadata(MigrationContext.configure(connection), tables.metadata) == []
    tunnel = Study.of_example(database, "road-tunnel")
    for step in (edit, follow_references, exchange, keep_the_record):
        step(tunnel)
    print("The permits work.")
