import csv
import io
import json
import re
import threading

import pytest

from app.exchange.examples import EXAMPLES, example_project
from app.exchange.project_file import read_project, write_project
from app.methods import registry
from app.store.database import Database
from app.web import rendering
from tests.support.files import CASES, case_file, project_of
from tests.support.serving import eventually
from tests.support.study import Study

HOSTILE = "<img src=x>'\"{{7*7}}"


@pytest.fixture
def client(site, tunnel):
    eventually(lambda: len(tunnel.history) == 2)
    return site.client(tunnel.user)


def final(client, url):
    return eventually(lambda: "data-recomputing" not in (page := client.get(url).text) and page)


def test_users_text_stays_text_on_every_page(client, tunnel):
    sheet, home = tunnel.address("assessment/A-1"), f"/projects/{tunnel.id}"
    pages = [
        "/",
        home,
        sheet,
        f"{sheet}/what-if",
        f"{sheet}/states",
        tunnel.address("hazard/H-1"),
        tunnel.address("sif/SIF-1"),
    ]
    pages += [f"{home}/{name}" for name in ("hazards", "criteria", "history", "details")]
    inside = ["subsystems/1/name", "subsystems/1/pfd/source", "subsystems/1/tag", "functions/3/tag"]
    for path in (
        *(f"hazard/H-1/mitigation/{field}" for field in inside),
        *("criteria/categories/1/severities/1/name", "criteria/categories/1/name", "project/name"),
        *("assessment/A-1/rationale", "assessment/A-1/tag", "sif/SIF-1/tag", "hazard/H-1/tag"),
    ):
        tunnel.set(path, HOSTILE)
    for url in pages:
        page = final(client, url)
        assert ("<img src=x" in page, "&lt;img src=x" in page) == (False, True), url
    disposition = client.get(f"{home}/export").headers["content-disposition"]
    assert disposition.startswith('attachment; filename="img src x 7 7.json"')


def test_the_state_csv_holds_every_state_and_no_formula(client, tunnel):
    tunnel.set("hazard/H-1/mitigation/subsystems/LHD/tag", "=1+1")
    text = client.get(tunnel.address("assessment/A-1") + "/states.csv").content.decode("utf-8-sig")
    rows = list(csv.DictReader(io.StringIO(text)))
    assert (len(rows), rows[0]["'=1+1"]) == (1024, "works")
    catastrophic = sum(float(row["Frequency (/yr)"]) for row in rows if row["Severity"] == "Catastrophic")
    assert catastrophic == pytest.approx(0.02448758942035)


def test_a_large_model_has_a_state_table_but_no_csv(site, tunnel):
    study = Study(site.database, project_of(case_file("large/zoned-200")), tunnel.user)
    client, sheet = site.client(tunnel.user), study.address("assessment/A-1")
    assert "1.61e60 states" in final(client, f"{sheet}/states?page=3")
    assert "at most 16 subsystems" in client.get(f"{sheet}/states.csv").text


@pytest.mark.parametrize(
    "query", ["trial=nan", "trial=9", "trial=-999", "page=-1", "page=9999", "severity=%00", "failed=x,"]
)
def test_a_mangled_address_still_gives_the_page(client, tunnel, query):
    sheet = tunnel.address("assessment/A-1")
    assert [client.get(f"{sheet}{view}?{query}").status_code for view in ("", "/states", "/what-if")] == [200] * 3


def test_a_page_says_recomputing_and_never_shows_the_old_result(client, tunnel, monkeypatch):
    sheet, release, evaluate = tunnel.address("assessment/A-1"), threading.Event(), registry.evaluate
    monkeypatch.setattr(registry, "evaluate", lambda case: (release.wait(30), evaluate(case))[1])
    tunnel.do("tick", "hazard/H-1/mitigation/functions/ASE/needs/OMS", on=False)
    for url in (sheet, f"/projects/{tunnel.id}"):
        current = client.get(url).text.split('id="recent"')[0]
        assert ("Recomputing" in current, "2.09e-3" in current) == (True, False)
    release.set()
    assert "PFD ≤ 4.10e-3" in final(client, sheet)


def test_viewers_share_one_rendering(client, site, tunnel, monkeypatch):
    calls, render = [], rendering.render
    monkeypatch.setattr(rendering, "render", lambda *args, **context: calls.append(1) or render(*args, **context))
    for viewer in (client, site.client(tunnel.user), client):
        viewer.get(f"/projects/{tunnel.id}/criteria")
    assert len(calls) == 1


def test_the_stream_hears_of_another_processs_write_and_ends_at_shutdown(client, site, tunnel, database_url):
    tunnel.database = Database.open(database_url)
    with client.stream("GET", f"/projects/{tunnel.id}/stream") as stream:
        news = (json.loads(line[5:]) for line in stream.iter_lines() if line)
        assert next(news)["version"] == 1
        tunnel.set("project/name", "Renamed")
        assert any(event["version"] == 2 for event in news)
        site.stop()
        assert all(event["version"] == 2 for event in news)
    tunnel.database.close()


def test_a_refused_import_says_where_and_adds_no_project(client):
    content = (CASES / "state-analysis/refuse-pfd-above-one.json").read_bytes()
    page = client.post("/projects/import", files={"file": ("bad.json", content)})
    assert (page.status_code, "FSS › pfd: 4 is above 1" in page.text) == (422, True)
    assert client.get("/").text.count("Import or export</a>") == 1


def test_an_oversized_edit_is_refused(client, tunnel):
    body = {"edits": [{"op": "set", "path": ["project", "project", "name"], "value": "x" * 1_100_000}]}
    assert client.post(f"/projects/{tunnel.id}/edits", json=body).status_code == 413


@pytest.mark.parametrize("example", EXAMPLES)
def test_every_worksheet_keeps_hostile_names_as_text(sqlite_site, example):
    text = write_project(example_project(example)).decode()
    for name in set(re.findall(r'"(?:name|description|source|tag)": ("[^"]+")', text)) - {
        '"VENT"',
        '"BLOW"',
        '"EVAC"',
        '"PA"',
    }:
        text = text.replace(name, json.dumps(json.loads(name)[:50] + HOSTILE))
    study = Study(sqlite_site.database, read_project(text.encode()))
    client = sqlite_site.client(study.user)
    pages = [f"assessment/{assessment.tag}" for assessment in study.project.assessments] + [
        f"sif/{study.project.sifs[0].tag}"
    ]
    for page in [*pages, "", "/layers", "/criteria/matrices", "/criteria/graphs"]:
        html = final(client, study.address(page))
        assert ("<img src=x" in html, "&lt;img src=x" in html) == (False, True), page


def test_go_to_offers_the_proof_and_the_totals(client, tunnel):
    for typed, page in (("proof", "/proof"), ("total", "/criteria/totals")):
        assert f'"{tunnel.address(page)}"' in client.get(tunnel.address("/jump"), params={"search": typed}).text
