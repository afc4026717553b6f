"""Credited layers, a category's own graph and the machinery methods, from the store to the pages and the files."""

import json

import pytest

from app.exchange.project_file import write_project
from app.exchange.sheets.assembly import spelt
from app.report.pdf_writer import typeset
from app.report.report_inputs import from_store
from app.store.errors import InUseError
from app.store.queries import targets
from tests.support.files import one_assessment, project_of
from tests.support.pdf import pages_of
from tests.support.serving import eventually
from tests.support.sheets import imported
from tests.support.study import Study

CREDITS = [{"layer": "PSV-1", "rationale": "Sized for a blocked outlet"}, {"layer": "Trip"}]
FILE = one_assessment(
    "risk-graph",
    {"machinery": {"levels": {"S2 F1 P1": "d"}, "pfh_limits": {"d": 5e-7}, "sils": {"Se 3 class 11-13": "3"}}},
    layers=[{"tag": "PSV-1", "kind": "relief", "pfd": 0.1}, {"tag": "Trip", "sif": "PZ-2", "pfd": 0.05}],
    graph="iec-61511",
    choices=[{"category": "Safety", "credits": CREDITS, "graph": "iec-61508", "C": "C4", "W": "W2"}],
)
FILE["sifs"] += [{"tag": "PZ-2"}, {"tag": "Guard"}]
FILE["hazards"] += [{"tag": "H-2"}]
_GUARD = {"hazard": "H-2", "sif": "Guard"}
FILE["assessments"] += [
    {"tag": "A-2", **_GUARD, "method": "performance-level", "S": "S2", "F": "F1", "P": "P1"},
    {"tag": "A-3", **_GUARD, "method": "machinery-sil", "Se": 3, "Fr": 5, "Pr": 4, "Av": 3},
]


@pytest.fixture
def study(sqlite_site):
    return Study(sqlite_site.database, project_of(FILE))


def shows(study, tag, words):
    sif = study.path(f"sif/{tag}")[1]
    eventually(lambda: (found := study.read(targets.solved).get(sif)) and words in found.shown.words)


def test_the_store_follows_the_reference_to_a_layer(study):
    shows(study, "SIF-1", "SIL 2")
    study.set("layer/PSV-1/pfd/value", "0.01")
    shows(study, "SIF-1", "SIL 1")
    study.set("layer/Trip/pfd/value", "0.005")
    shows(study, "SIF-1", "Below SIL 1")
    shows(study, "PZ-2", "PFD ≤ 5.00e-3")

    study.set("layer/PSV-1/tag", "PSV-9")
    assert study.project.assessments[0].layer_tags == ["PSV-9", "Trip"]
    with pytest.raises(InUseError, match="PSV-9"):
        study.do("remove", "layer/PSV-9")
    study.do("remove", "layer/PSV-9", options={"clear_uses": True})
    shows(study, "SIF-1", "SIL 2")
    study.do("undo")
    assert study.project.assessments[0].layer_tags == ["PSV-9", "Trip"]
    study.assert_trail_rebuilds_it()


def test_a_copied_train_and_a_merged_layer_keep_their_credits(study):
    study.do("copy-train", sifs=[study.path("sif/SIF-1")[1]], replacements=[["-1", "-7"]])
    assert study.project.assessments[-1].layer_tags == ["PSV-7", "Trip"]
    study.do("merge-layers", layer=study.path("layer/PSV-7")[1], into="PSV-1")
    assert study.project.assessments[-1].layer_tags == ["PSV-1", "Trip"]
    study.assert_trail_rebuilds_it()


def test_the_pages_the_workbook_and_the_report_have_them(sqlite_site, study):
    shows(study, "SIF-1", "SIL 2")
    wanted = {
        "assessment/A-1": "Before credit for layers",
        "assessment/A-2": "S2 F1 P1 gives PL d",
        "assessment/A-3": "Se 3 in class 12 gives SIL 3",
        "sif/PZ-2": "on the layer Trip",
        "/layers": study.address("assessment/A-1"),
        "/criteria/machinery": "5e-7",
        "/proof": "the claim on PZ-2",
    }
    with sqlite_site.client(study.user) as client:
        for page, words in wanted.items():
            eventually(lambda page=page, words=words: words in client.get(study.address(page)).raise_for_status().text)
        again = json.loads(write_project(imported(client.get(study.address("/exchange/workbook.xlsx")).content)))
    assert spelt([again["assessments"], again["criteria"]]) == spelt([FILE["assessments"], FILE["criteria"]])
    text = " ".join(" ".join(pages_of(typeset(study.read(from_store, "", None, False), None))).split())
    printed = ("Sized for a blocked outlet", "Safety, before credit", "Risk graph iec-61508", "PL d", "Fr 5 + Pr 4")
    assert [words for words in printed if words not in text] == []
