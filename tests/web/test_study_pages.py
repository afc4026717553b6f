"""What the pages say of the study as a whole."""

import html
import re

from tests.support.files import project_of
from tests.support.plants import hazard, plant
from tests.support.serving import eventually
from tests.support.study import Study

TOTAL = {"name": "Operator", "category": "Safety", "severity": "Fatality", "tolerable_frequency": 4e-5}


def stored(site, *args, **criteria):
    study = Study(site.database, project_of(plant(*args, **criteria)))
    return study, site.client(study.user)


def words(client, address, section):
    """The text of the element with this id, up to the end of its section."""
    page = eventually(lambda: "data-recomputing" not in (text := client.get(address).text) and text)
    inside = re.search(rf'id="{section}"[^>]*>(.*?)</section>', page, re.DOTALL)[1]
    spaced = re.sub(r"</t[dh]>|<br>", " ", inside)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", spaced)).split())


def test_the_proof_lists_and_plots_a_total_and_its_verdict_stands_alone(sqlite_site):
    study, client = stored(sqlite_site, ["TZ-1"], [hazard((0.1,))], [("H-1", "TZ-1")], totals=[TOTAL])
    address = study.address("/proof")
    assert words(client, address, "verdict").endswith("all 2 limits are met.")
    # H-1 is brought to its own limit of 1e-5, a quarter of the total's.
    assert "Total over H-1 Operator 1e-5 a year 4e-5 0.25 ✓ Met" in words(client, address, "limits")
    assert "Total · Operator" in words(client, address, "plot")


def test_a_worksheet_names_the_adopted_figure_and_says_when_it_is_too_lax(sqlite_site):
    study, client = stored(sqlite_site, ["TZ-1"], [hazard((0.1,))], [("H-1", "TZ-1")])
    address = study.address("assessment/A-1")
    assert "Adopted" not in words(client, address, "target")
    eventually(lambda: len(study.history) == 2)
    study.do("adopt", sif=study.project.sifs[0].id, choice="figure", figure=5e-5)
    assert "Adopted for TZ-1: SIL 4 (PFD ≤ 5.00e-5). The SIF" in words(client, address, "target")
    study.set("hazard/H-1/causes/1/frequency/value", "0.5")
    assert "(PFD ≤ 5.00e-5). ▲ That is now too lax." in words(client, address, "target")


def test_the_sentences_on_what_sets_a_target_have_a_space_between_them(sqlite_site):
    layers = [{"tag": "TZ-1"}, {"tag": "PZ-2"}]
    study, client = stored(sqlite_site, ["TZ-1", "PZ-2"], [hazard((0.1, "TZ-1", "PZ-2"))], [("H-1", "TZ-1")], layers)
    assert "See A-1. That limit also rests on TZ-1." in words(client, study.address("sif/PZ-2"), "proposed")


def test_a_revision_says_why_a_sif_has_no_target_or_no_assessment(sqlite_site):
    hazards = [hazard((0.1, "PZ-2")), hazard((1e-7, "LZ-4"))]
    layers = [{"tag": "PZ-2"}, {"tag": "LZ-4"}]
    study, client = stored(sqlite_site, ["TZ-1", "PZ-2", "FZ-3", "LZ-4"], hazards, [("H-1", "TZ-1")], layers)
    revision = study.issue("A", study.join("Reviewer", "reviewer"), proof_reason="For comment.")
    said = words(client, study.address(f"/revisions/{revision.id}"), "targets")
    assert "FZ-3 No target Not assessed No finished assessment or hazard bears on it yet." in said
    assert "LZ-4 No SIL needed Sized as a layer" in said
    assert (said.count("Not assessed"), "none" in said) == (1, False)
