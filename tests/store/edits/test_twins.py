import json

import pytest
from typer.testing import CliRunner

from app.cli.main import cli
from app.exchange.project_file import read_project
from app.model.problems import InvalidInputError
from app.store.edits import twin_checks
from app.store.items import Items
from tests.support.study import Study

SUBSYSTEMS = "hazard/H-1/mitigation/subsystems"


@pytest.mark.parametrize(
    "twin",
    ["PSV-1\u200b", "\ufeffpsv-1", "P\u00adSV-1", "\u0420SV-1", "PSV\u20111", "ＰＳＶ-1", "PSV-1\ufe0f", "\u202e1-VSP"],
)
def test_a_tag_that_looks_like_another_cannot_be_typed(tunnel, twin):
    for tag in ("PSV-1", "PSV-2"):
        tunnel.do("add", "layer", values={"tag": tag})
    tunnel.set(f"{SUBSYSTEMS}/LHD/tag", "PSV-1")
    for edit in (
        lambda: tunnel.do("add", "layer", values={"tag": twin}),
        lambda: tunnel.set("layer/PSV-2/tag", twin),
        lambda: tunnel.set(f"{SUBSYSTEMS}/FDP/tag", twin),
    ):
        with pytest.raises(InvalidInputError, match=r"Duplicate.*PSV-1"):
            edit()


def test_severities_and_revisions_have_no_twins_either(tunnel):
    reviewer = tunnel.join("Reviewer", "reviewer")
    tunnel.issue("A", reviewer)
    with pytest.raises(InvalidInputError, match="Duplicate revision"):
        tunnel.issue("\u0391", reviewer)
    with pytest.raises(InvalidInputError, match="Duplicate severity"):
        tunnel.set("criteria/categories/1/severities/Minor/name", "Major\u2060")


def test_crediting_a_twin_credits_the_layer_that_it_looks_like(tunnel):
    tunnel.do("add", "layer", values={"tag": "BUND"})
    tunnel.do("add", "hazard/H-1/causes", values={"name": "Overfill"})
    tunnel.do("credit", "hazard/H-1/causes/Overfill", values={"name": "BUND\u200b"})
    assert [layer.tag for layer in tunnel.project.layers] == tunnel.project.hazards[0].causes[-1].layers == ["BUND"]


@pytest.fixture
def file_with_twins(tunnel):
    data = json.loads(tunnel.file) | {"layers": [{"tag": "BUND"}, {"tag": "BUND\u200b"}, {"tag": "Бунд"}]}
    data["hazards"][0]["mitigation"]["subsystems"].append({"tag": "L\u041dD", "pfd": 0.1})
    return json.dumps(data).encode()


def test_a_project_with_twins_opens_with_a_warning_and_can_be_edited(site, tunnel, file_with_twins):
    study = Study(site.database, read_project(file_with_twins), tunnel.user)
    page = site.client(study.user).get(study.address()).text
    assert "BUND and BUND[U+200B] look the same" in page
    assert "LHD and L[U+041D]D in H-1 look the same" in page
    study.set("hazard/H-1/tag", "H-2")
    study.do("add", "layer", values={"tag": "DYKE"})
    study.set("layer/BUND\u200b/tag", "BUND-2")
    assert len(study.read(lambda *where: twin_checks.warnings(Items(*where)))) == 1
    study.do("undo")
    study.assert_trail_rebuilds_it()


def test_a_command_warns_of_twins_on_standard_error(file_with_twins, tmp_path):
    (file := tmp_path / "twins.json").write_bytes(file_with_twins)
    for command in (["evaluate", str(file), "--json"], ["import", str(file)], ["export"]):
        done = CliRunner().invoke(cli, command, env={"SILROOM_DATA_DIR": str(tmp_path / "data")})
        assert (done.exit_code, "look the same" in done.stderr, "look the same" in done.stdout) == (0, True, False)
