"""Small worksheets as different teams write them. Each has its hand calculation beside it, under `why`."""

import json
import re
from pathlib import Path

import pytest

from app.exchange.project_file import write_project
from tests.support.sheets import SAMPLES, as_csv, as_xlsx, gaps, planned, said

FOLDER = Path(__file__).parent / "worksheets"


@pytest.mark.parametrize("path", sorted(set(FOLDER.iterdir()) - set(FOLDER.glob("*.json"))), ids=lambda path: path.stem)
def test_a_worksheet_gives_its_hand_calculation(path):
    expected = json.loads(path.with_suffix(".expected.json").read_text(encoding="utf-8"))
    plan = planned(path.read_bytes())
    assert not plan.is_blocked, said(plan)
    project = plan.outcome.project
    assert gaps(project) == pytest.approx(sorted(expected["rrf"])), said(plan)
    assert [text for text in expected.get("keeps", []) if text not in write_project(project).decode()] == []
    assert [text for text in expected.get("says", []) if text not in said(plan)] == []
    assert set(expected.get("causes", [])) <= {cause.name for hazard in project.hazards for cause in hazard.causes}


TEAM_SHEETS = (SAMPLES / "team-worksheets.txt").read_text(encoding="utf-8").split("\n## ")[1:]


def rows_of(text):
    return [[cell.strip().replace("\\n", "\n") for cell in line.split("|")] for line in text.strip("\n").splitlines()]


@pytest.mark.parametrize("text", TEAM_SHEETS, ids=lambda text: text.partition(":")[0])
def test_a_teams_sheet_is_read_right_or_asked_about(text):
    title, _, body = text.partition("\n")
    name, _, figures = title.partition(":")
    _, *parts = re.split(r"^--- (.*)\n", body, flags=re.M)
    sheets = {sheet: rows_of(rows) for sheet, rows in zip(parts[::2], parts[1::2], strict=True)}
    plan = planned(as_xlsx(sheets) if sheets else as_csv(rows_of(body)))
    assert plan.is_blocked == name.endswith(" asks"), said(plan)
    if not plan.is_blocked:
        assert gaps(plan.outcome.project) == pytest.approx(sorted(map(float, figures.split())))
