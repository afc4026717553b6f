"""The exported workbook imports again, and an edit to it is taken or refused."""

import io
from zipfile import ZipFile

import pytest

from app.exchange.examples import EXAMPLES, blank_project, example_project
from app.exchange.project_file import read_project
from app.exchange.sheets.workbook.writing import write_workbook
from app.methods import registry
from app.model.portable import portable
from app.model.quantities import as_typed
from app.study.whole import Study
from tests.support.files import CASES, one_assessment, project_of
from tests.support.sheets import as_xlsx, cells_of, imported, planned, said

SOUND = [
    path for path in sorted(CASES.rglob("*.json")) if not ("expected" in path.suffixes[0] or "refuse" in path.name)
]


def inputs(project):
    def spelt(data):
        if isinstance(data, dict):
            return {key: sorted(value) if key == "needs" else spelt(value) for key, value in data.items()}
        return [spelt(one) for one in data] if isinstance(data, list) else as_typed(data)

    return [spelt(portable(item)) for item in project.items()]


def targets(project):
    return [registry.recorded(case, registry.evaluate(case)).model_dump() for case in registry.cases(project)]


@pytest.mark.parametrize("example", EXAMPLES)
def test_an_example_comes_back_with_the_same_targets(example):
    project = example_project(example)
    content = write_workbook(project, Study.of(project).statuses)
    again = imported(content, blank_project("Other"))
    assert inputs(again) == inputs(project)
    assert targets(again) == targets(project)
    assert planned(content, project).changes == []


@pytest.mark.parametrize("path", [path for path in SOUND if path.parent.name != "large"], ids=lambda path: path.stem)
def test_a_case_comes_back_with_the_same_inputs(path):
    project = read_project(path.read_bytes())
    assert inputs(imported(write_workbook(project, []))) == inputs(project)


@pytest.mark.parametrize("example", ["flare-drum", "road-tunnel", "gas-ventilation", "matrix-plant-a"])
def test_no_edited_number_is_ignored(example):
    project = example_project(example)
    sheets, edits = cells_of(write_workbook(project, [])), 0
    for row in (row for rows in sheets.values() for row in rows):
        for column, value in enumerate(row):
            if isinstance(value, float):
                row[column], edits = value / 2 or 0.5, edits + 1
                plan = planned(as_xlsx(sheets))
                assert plan.is_blocked or inputs(plan.outcome.project) != inputs(project), row
                row[column] = value
    assert edits > 4


@pytest.mark.parametrize(
    ("sheet", "row", "column", "words"),
    [
        ("LOPA", 4, 4, "sheet LOPA, row 5, column E (Value): “0.5” has no meaning here"),
        ("Targets", 3, 5, "sheet Targets, row 4: This row has been edited"),
        ("Layers", 2, 3, "one column headed “PFD”"),
    ],
)
def test_a_number_where_no_input_is_gets_refused(sheet, row, column, words):
    project = example_project("flare-drum")
    sheets = cells_of(write_workbook(project, Study.of(project).statuses))
    sheets[sheet][row][column] = 0.5
    plan = planned(as_xlsx(sheets))
    assert plan.is_blocked
    assert words in said(plan)


def test_awkward_text_stays_text():
    texts = ["=1+1", "+SUM(A1)", "https://example.com", "<r>&</r>", "Ω 🔥\nline two", "007", "#N/A", "_x0041_"]
    causes = [{"name": text, "frequency": {"value": 0.1234567890123456, "source": text}} for text in texts]
    adopted = {"sil": "2", "target_pfd": 1 / 300, "reason": "=Agreed", "by": "Ann"}
    project = project_of(one_assessment("lopa", hazard={"causes": [*causes, {}]}, sif={"adopted": adopted}))
    content = write_workbook(project, [])
    assert inputs(imported(content)) == inputs(project)
    with ZipFile(io.BytesIO(content)) as archive:
        assert not any(
            b"<f>" in archive.read(name) or b"<hyperlink" in archive.read(name) for name in archive.namelist()
        )


def test_ranges_come_back_from_every_kind_of_sheet():
    factor, ends = {"value": 0.1, "error_factor": 3}, {"value": 0.1, "low": "1 in 100", "high": 0.5}
    cause = {"frequency": ends, "enablers": [{"probability": {"value": 0.1, "low": 0.01}}]}
    data = one_assessment(
        "mem", hazard={"causes": [cause]}, layers=[{"tag": "L", "pfd": factor}], accident_probability=ends
    )
    project = project_of(data)
    assert inputs(imported(write_workbook(project, []))) == inputs(project)
