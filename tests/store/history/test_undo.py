import random

import pytest

from app.model.problems import InvalidInputError
from app.store.canonical import document
from app.store.errors import InUseError, RefusedError
from app.store.history import trail
from app.store.items import Key

MITIGATION = "hazard/H-1/mitigation"


def random_edit(study, chance):
    hazard = chance.choice(study.project.hazards)
    table = chance.choice(["subsystems", "functions", "rules"])
    rows = getattr(hazard.mitigation, table)
    root = f"hazard/{hazard.tag}/mitigation"
    row = f"{root}/{table}/{chance.randint(1, len(rows))}" if rows else f"hazard/{hazard.tag}"
    subsystem, text = chance.choice(hazard.mitigation.subsystems).tag, f"N{chance.randint(1, 30)}"
    op, path, fields = chance.choice(
        [
            ("set", f"{row}/{'when' if table == 'rules' else 'tag'}", {"value": text}),
            ("set", f"{root}/subsystems/{subsystem}/pfd/value", {"value": chance.choice(["", "1%"])}),
            ("set", f"assessment/A-1/shares/{subsystem}/value", {"value": chance.choice(["", "1%"])}),
            ("tick", f"{root}/functions/1/needs/{subsystem}", {"on": chance.random() < 0.5}),
            ("move", row, {"by": chance.choice([-1, 1])}),
            ("duplicate", chance.choice([row, f"hazard/{hazard.tag}"]), {}),
            ("remove", row, {"options": {"clear_uses": True}}),
        ]
    )
    study.do(op, path, **fields)


def test_any_run_of_edits_can_be_rebuilt_at_each_version_and_undone_to_the_start(tunnel):
    chance, files, documents = random.Random(61508), {}, {}
    while tunnel.version < 45:
        files[tunnel.version] = tunnel.file
        documents[tunnel.version] = {Key(item.item_kind, item.id): document(item) for item in tunnel.project.items()}
        try:
            random_edit(tunnel, chance)
        except InvalidInputError:
            continue
    for version in reversed(files):
        assert tunnel.read(trail.rebuild, version) == documents[version]
        tunnel.do("undo")
        assert tunnel.file == files[version]
    with pytest.raises(RefusedError, match="nothing to undo"):
        tunnel.do("undo")
    tunnel.assert_trail_rebuilds_it()


def test_undo_takes_back_my_change_and_leaves_a_later_one_of_theirs(tunnel):
    tunnel.do("tick", f"{MITIGATION}/functions/ASE/needs/OMS", on=False)
    tunnel.do("tick", f"{MITIGATION}/functions/ASE/needs/EMS", on=True, user=tunnel.join("Scribe", "scribe"))
    assert tunnel.do("undo").summary == "Undid version 2, which was: Removed OMS from the needs of function ASE in H-1."
    assert {"OMS", "EMS"} <= set(tunnel.project.hazards[0].mitigation.function("ASE").needs)


def test_undo_never_overwrites_a_later_edit(tunnel):
    tunnel.set("sif/SIF-1/name", "Mine")
    tunnel.set("sif/SIF-1/name", "Theirs", user=tunnel.join("Scribe", "scribe"))
    with pytest.raises(RefusedError, match="a later change"):
        tunnel.do("undo")
    assert tunnel.project.sifs[0].name == "Theirs"


def test_undoing_an_undo_is_redo(tunnel):
    edit = tunnel.set("sif/SIF-1/name", "Extraction")
    undo = tunnel.do("undo")
    with pytest.raises(RefusedError, match="undone already"):
        tunnel.do("undo", entry=edit.entry)
    assert tunnel.do("undo", entry=undo.entry).summary.startswith("Redid version 2")
    assert tunnel.project.sifs[0].name == "Extraction"
    assert tunnel.do("undo").summary.startswith("Undid version 2")


def test_undoing_a_rename_carries_through_references_made_since(tunnel):
    rename = tunnel.set(f"{MITIGATION}/subsystems/EMS/tag", "SIGNS")
    tunnel.do("tick", f"{MITIGATION}/functions/AFS/needs/SIGNS", on=True)
    tunnel.do("undo", entry=rename.entry)
    assert b"SIGNS" not in tunnel.file
    assert "EMS" in tunnel.project.hazards[0].mitigation.function("AFS").needs


def test_undoing_an_addition_that_is_now_in_use_says_so(tunnel):
    added = tunnel.do("add", f"{MITIGATION}/subsystems", values={"tag": "UPS"})
    tunnel.do("tick", f"{MITIGATION}/functions/AFS/needs/UPS", on=True)
    with pytest.raises(InUseError):
        tunnel.do("undo", entry=added.entry)


def test_an_undo_that_arrives_late_leaves_later_changes_alone(tunnel):
    tunnel.set("project/name", "First")
    tunnel.set("project/name", "Second")
    with pytest.raises(RefusedError, match="other changes since you pressed Undo"):
        tunnel.do("undo", as_of=2)
    assert tunnel.do("undo", as_of=3).summary.startswith("Undid version 3")
