"""The LOPA sheet with live formulas, and its way back."""

import io
import re
import subprocess
from zipfile import ZipFile

import pytest

from app.exchange.examples import example_project
from app.exchange.sheets.classic_lopa.writing import write_lopa_sheet
from app.study.whole import Study
from tests.support.files import project_of
from tests.support.sheets import as_csv, as_xlsx, cells_of, imported, planned, rrfs, said
from tests.support.tools import program

LAXER = "LAXER: use the study's target"


def plant(basis="hazard", edge="standard", name="Tank overflows"):
    """Against 1e-5 a year, H-1 has 0.1 × 0.1 × 0.1 = 1e-3 and 0.02 × 2 × 0.5 × 0.1 × 0.1 = 2e-4, and H-2 has 1e-3."""
    fatal = {"category": "Safety", "severity": "Fatality"}
    loop = {"name": "Loop fails", "frequency": {"value": 0.1, "source": "Trip log"}, "layers": ["PSV"]}
    hose = {"name": "Hose", "frequency": 0.02, "count": 2, "enablers": [{"probability": 0.5}], "layers": ["PSV"]}
    present = fatal | {"modifiers": [{"name": "Present", "shared": "V-1"}]}
    hazards = [
        {"tag": "H-1", "name": name, "causes": [loop, hose], "consequences": [present]},
        {"tag": "H-2", "causes": [{"frequency": 0.01}], "consequences": [present]},
    ]
    categories = [{"name": "Safety", "severities": [{"name": "Fatality", "tolerable_frequency": 1e-5}]}]
    return project_of(
        {
            "format": "silroom/1",
            "name": "Plant",
            "criteria": {"categories": categories, "limit_basis": basis, "band_edge": edge},
            "shared_values": [{"tag": "V-1", "probability": 0.1}],
            "sifs": [{"tag": "SIF-1"}],
            "layers": [{"tag": "PSV", "pfd": 0.1}],
            "hazards": hazards,
            "assessments": [{"tag": f"A-{n}", "hazard": f"H-{n}", "sif": "SIF-1", "method": "lopa"} for n in (1, 2)],
        }
    )


def exported(project):
    return write_lopa_sheet(project, Study.of(project))


def table(content, name):
    headings, *rows = cells_of(content)[name][3:]
    return [dict(zip(headings, row, strict=True)) for row in rows]


def edited(content, *edits):
    """Each edit is a line's number, a heading and the new value."""
    sheets = cells_of(content)
    for line, heading, value in edits:
        sheets["LOPA"][3 + line][sheets["LOPA"][3].index(heading)] = value
    return as_xlsx(sheets)


def rewritten(content, change):
    out = io.BytesIO()
    with ZipFile(io.BytesIO(content)) as old, ZipFile(out, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name).decode()) if "worksheets/sheet" in name else old.read(name))
    return out.getvalue()


def recomputed(files, folder):
    """By LibreOffice, with every cached value taken out first."""
    for name, content in files.items():
        (folder / f"{name}.xlsx").write_bytes(rewritten(content, lambda xml: re.sub("</f><v>[^<]*</v>", "</f>", xml)))
    command = [
        program("soffice"),
        f"-env:UserInstallation={folder.as_uri()}/profile",
        "--headless",
        "--convert-to",
        "xlsx",
    ]
    subprocess.run([*command, "--outdir", folder / "out", *folder.glob("*.xlsx")], check=True, capture_output=True)
    return {name: (folder / "out" / f"{name}.xlsx").read_bytes() for name in files}


def rounded(row):
    return {key: cell if isinstance(cell, str) else pytest.approx(cell, rel=1e-9, abs=0) for key, cell in row.items()}


def targets(project):
    return {tag: target.figures() for tag, target in Study.of(project).sifs.items()}


CASES = [
    ("cause", "standard", [100, 20, 100], "SIL 1"),
    ("cause", "conservative", [100, 20, 100], "SIL 2"),
    ("hazard", "standard", [120, 120, 100], "SIL 2"),
    ("sif", "standard", [220, 220, 220], "SIL 2"),
]


@pytest.mark.parametrize(("basis", "edge", "gaps", "sil"), CASES)
def test_the_sheet_follows_the_basis_of_the_limits_and_the_band_edge(basis, edge, gaps, sil):
    content = exported(plant(basis, edge))
    assert [line["Gap (required RRF)"] for line in table(content, "LOPA")] == pytest.approx(gaps)
    (row,) = table(content, "Targets")
    assert (row["SIL"], row["Against the study"]) == (sil, "Same as the study")
    assert row["Required PFD"] == pytest.approx(1 / max(gaps))


def test_libreoffice_computes_the_cached_values_and_follows_an_edit(tmp_path):
    files = {f"{basis}-{edge}": exported(plant(basis, edge)) for basis, edge, *_ in CASES}
    files |= {key: exported(example_project(key)) for key in ("gas-plant", "batch-reactor", "flare-drum")}
    first = files["hazard-standard"]
    # N5 is the PFD of PSV on the first line, and I5 the first cause's frequency.
    assert cells_of(first)["LOPA"][3][13] == "Layer 1 PFD"
    better = rewritten(first, lambda xml: re.sub(r'(<c r="N5"[^>]*><v>)0.1<', r"\g<1>0.01<", xml))
    blank = rewritten(first, lambda xml: re.sub(r'(<c r="I5"[^>]*>)<v>0.1</v>', r"\1", xml))
    found = recomputed(files | {"better": better, "blank": blank}, tmp_path)
    for name, content in files.items():
        for sheet in ("LOPA", "Targets"):
            assert table(found[name], sheet) == [rounded(row) for row in table(content, sheet)]
    assert [line["Gap (required RRF)"] for line in table(found["better"], "LOPA")] == pytest.approx([12, 12, 100])
    assert {line["Against the study"] for line in table(found["better"], "LOPA")} == {LAXER}
    assert rrfs(imported(found["better"])) == {"H-1": 12, "H-2": 100}
    assert [line["SIL"] for line in table(found["blank"], "LOPA")] == ["Incomplete", "Incomplete", "SIL 1"]
    assert targets(imported(found["batch-reactor"])) == targets(example_project("batch-reactor"))


def test_a_figure_that_is_not_the_studys_is_marked_and_explained():
    content = exported(example_project("batch-reactor"))
    rows = {row["SIF"]: row for row in table(content, "Targets")}
    assert rows["LZ-301"]["Against the study"] == LAXER
    assert "claim of PFD 0.05" in rows["LZ-301"]["Why it can differ"]
    assert {line["Against the study"] for line in table(content, "LOPA") if line["SIF"] == "LZ-301"} == {LAXER}
    assert "shares that limit with PZ-202" in rows["TZ-201"]["Why it can differ"]
    # King's equation 7 gives 5.7e-6 an hour.
    (line,) = table(exported(example_project("flare-drum")), "LOPA")
    assert (line["Required PFD"], line["SIL"]) == ("", "High demand")
    assert line["The study's target for the SIF"] == "SIL 1 (PFH ≤ 5.70e-6/h)"


@pytest.mark.parametrize("key", ["gas-plant", "batch-reactor", "flare-drum", "road-tunnel"])
def test_it_imports_back_to_the_same_targets(key):
    project = example_project(key)
    content = exported(project)
    assert targets(imported(content)) == targets(project)
    assert planned(content, project).changes == []


@pytest.mark.parametrize("text", ["=1+1", '=HYPERLINK("x")', "<r>a</r>", "{=A1}", "_x0041_ a\u200bb 火"])
def test_text_stays_text(text):
    content = exported(plant(name=text))
    assert table(content, "LOPA")[0]["Hazard name"] == text
    plan = planned(content)
    assert (plan.outcome.project.hazards[0].name, said(plan)) == (text, "")


def test_edited_numbers_come_in_and_keep_their_source():
    limits = [(line, "Tolerable frequency, a year", 1e-6) for line in (1, 2, 3)]
    shared = [(line, "Modifier 1 probability", 0.5) for line in (1, 2, 3)]
    plan = planned(edited(exported(plant()), (1, "Cause frequency, a year", 0.3), *limits, *shared))
    # H-1: (0.3 + 0.02) × 0.1 × 0.5 / 1e-6. H-2: 0.01 × 0.5 / 1e-6.
    assert rrfs(plan.outcome.project) == {"H-1": 16_000, "H-2": 5_000}
    assert plan.outcome.project.hazards[0].causes[0].frequency.source == "Trip log"
    assert "The frequency of cause 1 of H-1 was 0.1, and is now 0.3." in said(plan)


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        ((2, "Layer 1 PFD", 0.01), "The PFD of PSV is 0.01 here, but 0.1 in sheet LOPA, row 5"),
        ((3, "Layer 1 PFD", 0.01), "row 7, column N (Layer 1 PFD): This was blank."),
        ((3, "Cause frequency, a year", "often"), "“often” cannot be read as a number"),
        ((1, "Severity", "Minor"), "This was “Fatality”."),
        ((3, "Line", 4), "Line 3 has been removed."),
        ((0, "Cause", "Why"), "This must be “Cause”."),
    ],
)
def test_an_edit_that_cannot_be_taken_is_refused_at_its_place(edit, words):
    plan = planned(edited(exported(plant()), edit))
    assert plan.is_blocked
    assert words in said(plan)


def test_a_part_of_the_file_is_not_guessed_at():
    sheets = cells_of(exported(plant()))
    assert "Study data is missing" in said(planned(as_xlsx({"LOPA": sheets["LOPA"]})))
    assert "Import the whole xlsx file" in said(planned(as_csv(sheets["LOPA"])))
