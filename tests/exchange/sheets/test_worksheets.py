"""Small worksheets as different teams write them. Each has its hand calculation beside it, under `why`."""

import json
from pathlib import Path

import pytest

from app.exchange.project_file import write_project
from tests.support.sheets import gaps, planned, said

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
