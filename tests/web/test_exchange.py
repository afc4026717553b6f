import csv
import json
import re

import pytest

from app.exchange.examples import blank_project
from app.methods import registry
from tests.support.fault_trees import event, gate, tree
from tests.support.files import project_of
from tests.support.plants import hazard, plant
from tests.support.sheets import SAMPLE_RRFS, as_csv, as_xlsx, cells_of, rrfs, sample_rows
from tests.support.study import Study


def upload(client, study, content, confirmed="", **choices):
    data = {"choices": json.dumps(choices), "confirmed": confirmed}
    return client.post(study.address("/exchange/import"), data=data, files={"file": ("sheet", content)})


def digest(preview):
    return re.search(r'id="import-now" value="(\w+)"', preview.text)[1]


def bring_in(client, study, content, **choices):
    answer = upload(client, study, content, digest(upload(client, study, content, **choices)), **choices)
    assert answer.status_code == 200, answer.text
    return answer.json()


@pytest.fixture
def road(sqlite_site):
    study = Study.of_example(sqlite_site.database, "road-tunnel")
    return sqlite_site.client(study.user), study


def test_an_import_is_one_change_that_undo_takes_back(site):
    study = Study(site.database, blank_project("Study"))
    client, before = site.client(study.user), study.file
    upload(client, study, as_csv(sample_rows()))
    assert study.version == 1
    bring_in(client, study, as_csv(sample_rows()))
    assert (study.version, rrfs(study.project)) == (2, SAMPLE_RRFS)
    study.assert_trail_rebuilds_it()
    study.do("undo")
    assert study.file == before


def test_a_recommendation_becomes_one_action_and_no_tag_is_used_twice(sqlite_site):
    study = Study(sqlite_site.database, blank_project("Study"))
    client = sqlite_site.client(study.user)
    content = as_csv(
        [*row, text] for row, text in zip(sample_rows(), ["Recommendation", "Test it", "", "", ""], strict=True)
    )
    bring_in(client, study, content)
    assert "It would change nothing" in upload(client, study, content).text
    study.do("undo")
    bring_in(client, study, content)
    assert [(note.tag, note.text, note.hazard) for note in study.project.notes] == [("ACT-2", "Test it", "H-1")]


def test_an_import_that_is_no_longer_what_was_shown_is_shown_again(road):
    client, study = road
    content, choices = as_csv(sample_rows()), {"existing": "update"}
    seen = digest(upload(client, study, content, **choices))
    study.set("hazard/H-1/name", "Typed meanwhile")
    assert "Check it again" in upload(client, study, content, seen, **choices).text
    assert study.version == 2


def test_a_participant_may_export_but_not_import_or_paste(road, sqlite_site):
    _, study = road
    client = sqlite_site.client(study.join("Pat", "participant"))
    assert upload(client, study, as_csv(sample_rows())).status_code == 403
    assert client.post(study.address("/paste"), json={"paste": {}}).status_code == 403
    links = re.findall(r'href="([^"]+)" download', client.get(study.address("/exchange")).text)
    assert [client.get(link).status_code for link in links] == [200] * 7
    assert {sqlite_site.client().get(link).status_code for link in links} == {401}


def test_a_matrix_imported_over_the_tunnel_keeps_its_rules_and_shares(road):
    client, study = road
    rows = sample_rows("f-matrix")
    rows[6][5] = "0"
    bring_in(client, study, as_csv([rows[0], *rows[:0:-1]]), hazard="H-1", existing="update")
    # The target when ASE does not need OMS, from docs/validation.md.
    assert registry.evaluate(next(registry.cases(study.project))).target_pfd == pytest.approx(4.10e-3, rel=2e-3)


@pytest.mark.parametrize("example", ["road-tunnel", "gas-plant", "matrix-plant-a", "track-worker-warning"])
def test_the_workbook_fills_a_new_project_with_the_same_targets(sqlite_site, example):
    study = Study.of_example(sqlite_site.database, example)
    client, other = sqlite_site.client(study.user), Study(sqlite_site.database, blank_project("Other"), study.user)
    bring_in(client, other, client.get(study.address("/exchange/workbook.xlsx")).content)
    assert client.get(other.address("/exchange/sifs.csv")).text == client.get(study.address("/exchange/sifs.csv")).text


def test_an_edited_workbook_updates_its_project(road):
    client, study = road
    sheets = cells_of(client.get(study.address("/exchange/workbook.xlsx")).content)
    sheets["F matrix 1"][3][3], sheets["Severities"][3][3] = 0.5, 0.002
    assert "already has" in upload(client, study, as_xlsx(sheets)).text
    bring_in(client, study, as_xlsx(sheets), existing="update")
    assert study.project.hazards[0].mitigation.subsystems[0].pfd.text == "0.5"
    assert study.project.criteria.categories[0].severities[0].tolerable_frequency.text == "0.002"


def test_the_sif_register_is_current_and_keeps_text_as_text(road):
    client, study = road
    study.set("sif/SIF-1/name", "=1+1")
    (row,) = csv.DictReader(client.get(study.address("/exchange/sifs.csv")).content.decode("utf-8-sig").splitlines())
    assert (row["Name"], row["Target SIL"], row["Requirement"]) == ("'=1+1", "SIL 2", "PFD ≤ 2.09e-3")


def test_the_preview_gives_the_studys_target_beside_each_lopas_own(sqlite_site):
    data = plant(["TZ-1"], [hazard((0.01,)), hazard((0.03,))], [("H-1", "TZ-1"), ("H-2", "TZ-1")], limit_basis="sif")
    source = Study(sqlite_site.database, project_of(data))
    client, study = sqlite_site.client(source.user), Study(source.database, blank_project("Study"), source.user)
    preview = upload(client, study, client.get(source.address("/exchange/workbook.xlsx")).content, existing="update")
    # Together 1e-5 / 0.04. Alone 1e-5 / 0.01, and 1e-5 / 0.03.
    assert re.findall(r"RRF ≥ ([\d,]+)", preview.text) == ["4,000", "1,000", "4,000", "3,000"]


def test_a_fault_tree_is_imported_as_a_new_project(road):
    client, study = road
    assert "from the list of projects" in upload(client, study, tree()).text

    def send(connective):
        content = tree(gate("top", connective, "a", "b"), event("a"), event("b"))
        return client.post("/projects/import", files={"file": ("pumps.xml", content)}, follow_redirects=False)

    refused = send("xor")
    assert (refused.status_code, "does not read &lt;xor&gt;" in refused.text) == (422, True)
    [imported] = client.get(send("and").headers["location"] + "/export").json()["hazards"]
    assert imported["mitigation"]["functions"] == [{"tag": "top", "needs": ["a", "b"], "at_least": 1}]


def test_the_lopa_sheet_is_downloaded_and_changes_nothing_when_it_comes_back(sqlite_site):
    study = Study.of_example(sqlite_site.database, "batch-reactor")
    client = sqlite_site.client(study.user)
    content = client.get(study.address("/exchange/lopa.xlsx")).content
    assert study.project.details.name in cells_of(content)["LOPA"][0][0]
    assert "It would change nothing." in upload(client, study, content).text
