import base64
import json
import re

import pytest
from typer.testing import CliRunner

from app.cli.main import cli
from app.exchange.examples import EXAMPLES, example_project
from app.exchange.project_file import write_project
from app.methods.registry import METHODS
from app.report.pdf_writer import typeset
from app.report.report_inputs import ReportInputs, from_store
from app.worker.recompute import catch_up
from app.worker.results import Results
from benchmarks.models import zoned
from tests.support.files import CASES, case_file, one_assessment, project_of, result_of
from tests.support.pdf import pages_of, poppler

DOT = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg=="
# From the papers, and for the gas plant by hand: (0.1 × 0.1 + 0.1) × 0.01 × 0.5 × 0.25 / 1e-6 = 137.5.
SAYS = {
    "road-tunnel": ["PFD ≤ 2.09e-3", "ASE fails and MSE fails and EE fails", "0.024488", "0.0007"],
    # 0.008 × 0.1 × 0.2 × (1 − 0.95 (1 − 0.35p)(1 − 0.15p)(1 − 0.5p)) = 1e-5.
    "compressor-house": ["PFD ≤ 1.32e-2", "Event tree for Asset", "At least 1 of: EP, DP", "Subsystem targets", "2oo3"],
    "gas-plant": ["RRF ≥ 138", "Inlet valve closed", "Trip log of a similar unit", "Visited only on rounds"],
    # Both trips at p: 0.05 p² + 2.5e-4 p = 1e-5, so p = 0.01186.
    "batch-reactor": ["PFD ≤ 1.18e-2", "The proof holds", "Total: Reactor operator.", "Total Reactor operator"],
    "flare-drum": ["PFH ≤ 5.70e-6/h", "SIL 2, PFD ≤ 2.27e-3", "King, figure 10"],
    "track-worker-warning": ["PFH ≤ 5.00e-9/h", "2 × 5e-4 × 5e-4", "C3 F2 W2"],
    "gas-ventilation": ["RRF ≥ 25", "Expected response time ≤ 3.4 s"],
    "tunnel-degrees": ["0.02933", "0.0419"],
    "matrix-plant-a": ["4e-6 a year", "Occasional × Disability"],
    "matrix-plant-b": ["1e-7 a year", "Redesign"],
}
# What someone who redoes the results from the report alone would otherwise lack, or be misled by.
EXPLAINS = {
    "compressor-house": ["all fail together with probability β × PFD", "each channel 3.34e-2", "GD coverage"],
    "road-tunnel": [
        "ASE's subsystems with a share must together reach a PFD of 2.09e-3",
        "No design is good enough in 19 draws out of 20: in 12%, no SIF is enough.",
        "An error factor F means",
        "log10(value as entered / new value)",
        "0.0127 0.5213",
        "3 findings are open.",
    ],
    "gas-plant": ["1 / 137.5", "PAH-102 High pressure alarm", "The count of “Fatality”"],
    "batch-reactor": ["It leans on PZ-202.", "No help against it: PSV-201", "Like items", "Budgets, which are part"],
    "flare-drum": ["H = λ(1 − exp(−D·T/2))", "every 8,760 h (assumed, as none is entered)"],
    "track-worker-warning": ["Systems 20 The method's default", "globalement au moins"],
    "gas-ventilation": ["of GD 3.4 s", "0.1 × 0.1 0.01 a year", "Loss: no result uses these frequencies"],
    "tunnel-degrees": ["The assessment of SIF-1 is finished", "Tolerable as entered (A-1)"],
    "matrix-plant-a": ["(10 fatalities / √10)", "play no part in A-1, A-2 and A-3"],
    "matrix-plant-b": ["more risk reduction than one function can give"],
}


def report(project, paper="a4"):
    return typeset(ReportInputs(project, paper), None)


@pytest.mark.parametrize("key", EXAMPLES)
def test_each_example_has_its_figures_and_an_account_of_only_its_methods(key):
    project = example_project(key)
    pages = pages_of(report(project))
    text = " ".join(pages)
    assert [words for words in SAYS[key] + EXPLAINS[key] if words not in text] == []
    assert {name for name, method in METHODS.items() if f"{method.title}. " in text} == {
        assessment.method for assessment in project.assessments
    }
    assert all(
        f"Page {number} of {len(pages)}" in page and "DRAFT" in page.replace(" ", "")
        for number, page in enumerate(pages, 1)
    )


def test_the_command_writes_pdf_a_with_bookmarks_on_either_paper(tmp_path):
    output = tmp_path / "out.pdf"
    CliRunner().invoke(
        cli, ["report", str(CASES / "state-analysis/tunnel.json"), "-o", str(output), "--paper", "Letter"]
    )
    pdf = output.read_bytes()
    assert "(letter)" in poppler("pdfinfo", pdf)
    assert re.search(r"pdfaid:part>2<.*pdfaid:conformance>B<", poppler("pdfinfo", pdf, "-meta"), re.S)
    assert b"/Outlines" in pdf


def test_any_text_comes_out_as_text_and_inside_the_margins():
    file = zoned(60, 40, 1).project()
    note = (
        "Überdruck Δp Давление 🔥👍🏽 中 \uf0b7 tab\there #panic() *bold* $x$ \x07" + "W" * 300 + " word" * 340 + " END"
    )
    file["sifs"][0] |= {"notes": note, "name": "<b>&amp;</b> 🔥"}
    file["hazards"][0]["mitigation"]["subsystems"][0]["name"] = "x" * 200
    file["criteria"]["categories"][0]["severities"].append({"name": "🔥 <&>", "tolerable_frequency": 1})
    pdf = report(project_of(file))
    text = " ".join(pages_of(pdf))
    for words in (
        "Überdruck Δp Давление [fire][thumbs up sign]",
        "[U+4E2D] • tab here #panic() *bold* $x$",
        "word END",
        "<b>&amp;</b>",
        "part 2 of 2",
        "PFD ≤",
    ):
        assert words in text
    assert max(map(float, re.findall(r'xMax="([\d.]+)"', poppler("pdftotext", pdf, "-bbox")))) < 595 - 50


def test_assessments_with_nothing_entered_still_make_a_report():
    file = one_assessment("lopa")
    file["assessments"] = [file["assessments"][0] | {"tag": key, "method": key} for key in METHODS]
    assert " ".join(pages_of(report(project_of(file)))).count("There is no result yet") == len(METHODS)


@pytest.mark.parametrize(("logo", "images"), [(DOT, 1), (base64.b64encode(base64.b64decode(DOT)[:30]).decode(), 0)])
def test_the_logo_is_on_the_cover_unless_it_is_damaged(logo, images):
    pdf = report(
        project_of(one_assessment("mem") | {"logo": f"data:image/png;base64,{logo}", "client": "Roads Authority"})
    )
    assert poppler("pdfimages", pdf, "-list").count("\n   1     0 image") == images
    assert "Client Roads Authority" in pages_of(pdf)[0]


def test_an_approved_revisions_report_has_its_hash_signatures_and_changes_and_no_draft_mark(tunnel):
    reviewer = tunnel.join("Reviewer", "reviewer")
    tunnel.sign(tunnel.issue("A", reviewer), reviewer, "changes-requested", "Check OMS.")
    tunnel.do("tick", "hazard/H-1/mitigation/functions/ASE/needs/OMS", on=False)
    tunnel.do("note", type="action", text="Confirm the fan logic.", owner="Design")
    revision = tunnel.sign(tunnel.issue("B", reviewer), reviewer)
    tunnel.set("project/name", "Changed afterwards")
    pages = pages_of(typeset(tunnel.read(from_store, revision.id, None, True), None))
    assert all(revision.hash in page and "DRAFT" not in page.replace(" ", "") for page in pages)
    text = " ".join(pages)
    for words in (
        "Reviewer Reviewer Approved",
        "Changes since revision A",
        "Removed OMS from the needs",
        "Open actions",
        "Audit trail",
        "Approved revision B.",
    ):
        assert words in text
    assert "Changed afterwards" not in text


def test_the_questions_are_answered_and_an_accepted_finding_shows_its_reason():
    data = json.loads(write_project(example_project("road-tunnel")))
    finding = result_of(data).findings[0].model_dump(include={"code", "subject", "basis"})
    data["assessments"][0]["accepted"] = [finding | {"reason": "OMS is certified apart."}]
    text = " ".join(pages_of(typeset(ReportInputs(project_of(data), "a4"), None)))
    for words in (
        "PCS alone or OMS alone leads to Catastrophic",
        "What would change it?",
        "Of 10,000 draws",
        "not proved to be the cheapest",
        "Bow-tie of H-1",
        "Accepted by the team: OMS is certified apart.",
    ):
        assert words in text


def test_right_to_left_text_does_not_reorder_the_figures_after_it():
    data = case_file("state-analysis/target-on-band-edge") | {"name": "משאבה", "description": "משאבה 0.5 → 0.01"}
    data["sifs"][0]["name"] = "משאבה"
    boxes = poppler("pdftotext", typeset(ReportInputs(project_of(data), "a4"), None), "-bbox")
    words = re.findall(r'xMin="([\d.]+)" yMin="([\d.]+)"[^>]*>([^<]+)', boxes)
    line = next(top for _, top, word in words if word == "→")
    left = {word.split()[-1]: float(start) for start, top, word in words if top == line}
    assert left["0.5"] < left["→"] < left["0.01"]


def test_the_cover_of_an_approved_revision_says_that_its_proof_fails(tunnel):
    assert "proof" not in pages_of(report(tunnel.project))[0]
    catch_up(tunnel.database, Results(), tunnel.id)
    tunnel.do("adopt", sif=tunnel.project.sifs[0].id, choice="sil-1", reason="It is what the vendor has.")
    reviewer = tunnel.join("Reviewer", "reviewer")
    revision = tunnel.issue("A", reviewer, proof_reason="The vendor will improve it.")
    tunnel.sign(revision, reviewer)
    cover = pages_of(typeset(tunnel.read(from_store, revision.id, None, False), None))[0]
    assert re.search(r"Status Approved .* The proof fails\. .* would be exceeded\.", cover)
