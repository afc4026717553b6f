"""The Python names that each release offered still import, and still take the same arguments."""

import inspect
import json
from importlib import import_module
from pathlib import Path

import pytest

from app.moved_modules import MOVED

LISTS = sorted(Path(__file__).parent.glob("*/names.json"))


def still_takes(thing, before):
    """A Pydantic model takes its fields by name, and anything else in their order."""
    parameters = inspect.signature(thing).parameters.values()
    now = {
        row.name: row.default is row.empty
        for row in parameters
        if row.kind not in (row.VAR_POSITIONAL, row.VAR_KEYWORD)
    }
    if hasattr(thing, "model_fields") and not before:
        return True
    is_kept = set(before) <= set(now) if hasattr(thing, "model_fields") else list(now)[: len(before)] == before
    return is_kept and not any(is_needed for name, is_needed in now.items() if name not in before)


@pytest.mark.parametrize("path", LISTS, ids=lambda path: path.parent.name)
def test_every_offered_name_is_there_with_its_arguments(path):
    offered = json.loads(path.read_text(encoding="utf-8"))
    things = {name: getattr(import_module(name.split(":")[0]), name.split(":")[1]) for name in offered}
    assert [name for name, before in offered.items() if before and not still_takes(things[name], before)] == []
    assert len(things) > 200


def test_a_moved_module_is_the_same_module_under_its_old_name():
    assert [old for old, new in MOVED.items() if import_module(f"app.{old}") is not import_module(f"app.{new}")] == []
    assert import_module("app.store.database").Database is import_module("app.store.database.connections").Database
