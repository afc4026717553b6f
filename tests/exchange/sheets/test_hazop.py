"""A HAZOP becomes a study, and a later issue of it only adds."""

import json

import pytest

from app.exchange.project_file import write_project
from app.exchange.sheets.hazop.merging import NOT_JUDGED
from app.model.document import Document
from app.model.node import Node
from app.model.problems import InvalidInputError
from tests.support.files import project_of
from tests.support.sheets import HAZOP, as_xlsx, imported, planned, rrfs, said


def links(hazard):
    return {row.description: [c.name for c in hazard.causes if row.follows_from(c)] for row in hazard.consequences}


def issue(*changes, more=()):
    """Each change is a row's number, a heading and the new text."""
    rows = [list(row) for row in HAZOP]
    for number, heading, text in changes:
        rows[number - 1][rows[0].index(heading)] = text
    return rows + list(more)


def worked_on(change=lambda hazard: None):
    """Rupture: (0.1 × 0.01 + 0.01) / 1e-5 = 1,100. Leak: 0.1 × 0.01 / 1e-3 = 1."""
    data = json.loads(write_project(imported(HAZOP)))
    limits = [{"name": "Fatality", "tolerable_frequency": 1e-5}, {"name": "Injury", "tolerable_frequency": 1e-3}]
    data["criteria"] = {"categories": [{"name": "Safety", "severities": limits}]}
    data["sifs"] = [{"tag": "PZ-1"}]
    data["assessments"] = [{"tag": "A-1", "hazard": "H-1", "sif": "PZ-1", "method": "lopa"}]
    data["layers"][0]["pfd"] = 0.01
    hazard = data["hazards"][0]
    control, fire = hazard["causes"]
    control |= {"frequency": {"value": 0.1, "source": "Trip log"}, "layers": ["PSV-101"], "uncredited": ["SG-1"]}
    fire["frequency"] = 0.01
    for row, severity in zip(hazard["consequences"], ("Fatality", "Injury"), strict=True):
        row |= {"category": "Safety", "severity": severity}
    change(hazard)
    return project_of(data)


def differences(plan):
    return [f"{row.hazard} {row.change}: {row.words}" for row in plan.hazop.differences]


def test_a_hazop_keeps_its_nodes_links_safeguards_and_actions():
    project = imported(HAZOP)
    pressure, level, flow = project.hazards
    assert [(node.tag, node.name, node.design_intent, node.documents) for node in project.all(Node)] == [
        ("N-1", "Separator V-101", "Separate gas at 20 barg", ["PID-101", "PID-102"]),
        ("N-2", "Export pump", "", []),
    ]
    assert [(row.tag, row.revision) for row in project.all(Document)] == [("PID-101", "C"), ("PID-102", "")]
    assert [(row.node, row.hazop_reference) for row in project.hazards] == [
        ("N-1", "1.1.1, 1.1.2, 1.1.3"),
        ("N-1", "1.2.1"),
        ("N-2", "2.1.1"),
    ]
    assert links(pressure) == {"Vessel ruptures": ["PIC-101 fails", "External fire"], "Flange leaks": ["PIC-101 fails"]}
    assert [cause.uncredited for cause in pressure.causes] == [["PSV-101", "SG-1"], ["PSV-101"]]
    assert pressure.causes[1].judgement("PSV-101").reason == NOT_JUDGED
    assert [(row.name, row.pfd.filled) for row in project.layers] == [("", False), ("High pressure alarm", False)]
    assert not any(hazard.listed_layers for hazard in project.hazards)
    assert [(row.type, row.hazard, row.text, row.owner, row.due) for row in project.notes] == [
        ("action", "H-1", "Check the relief case", "Process", "2027-03-31"),
        ("action", "H-3", "Add a low flow trip (due: 03/04/2027)", "Instruments", ""),
    ]
    assert (pressure.notes, level.notes, flow.notes) == ("PIC-101 fails → Vessel ruptures. Risk: High", "", "")


def test_nodes_in_columns_and_numbers_that_start_again():
    project = imported("""
        Node | Node description | Design intent | P&ID | No. | Deviation | Cause | Consequence
        1 | Feed | 5 t/h | D-1 | 1 | No flow | Pump stops | Fire
          | | | | | | Valve shuts |
        2 | Reactor | 80 C | D-2 | 1 | No flow | Line blocks | Runaway
        """)
    assert [(row.tag, row.node, row.documents) for row in project.hazards] == [
        ("N-1/1", "N-1", ["D-1"]),
        ("N-2/1", "N-2", ["D-2"]),
    ]
    assert [(node.name, node.design_intent) for node in project.all(Node)] == [("Feed", "5 t/h"), ("Reactor", "80 C")]
    assert links(project.hazards[0]) == {"Fire": ["Pump stops", "Valve shuts"]}


def test_a_guide_word_of_a_cause_is_kept_and_a_sheet_of_assumptions_is_passed_over():
    hazop = [["Deviation", "Cause guideword", "Cause parameter", "Consequence"], ["Less level", "No", "Flow", "Fire"]]
    assumptions = [["Scenario:", "Start-up only"], ["Cause:", "Joined by or"], ["Consequence:", "The worst"]]
    project = imported(as_xlsx({"Assumptions": assumptions, "HAZOP": hazop}))
    assert links(project.hazards[0]) == {"Fire": ["No, Flow"]}


def test_a_node_title_with_a_remark_and_a_ruled_line_make_no_hazards():
    rows = [
        ["Deviation", "Cause", "Consequence", "Safeguards", "Remarks"],
        ["Node 1: Feed line", "", "", "", "Checked on site"],
        ["More pressure", "Valve shuts", "Flange leak", "PSV-1", ""],
        ["------", "", "", "", ""],
    ]
    plan = planned(as_xlsx({"HAZOP": rows}))
    project = plan.outcome.project
    assert ([node.name for node in project.all(Node)], len(project.hazards)) == (["Feed line"], 1)
    assert "“Checked on site” stands beside a node's title" in said(plan)


def test_a_node_above_the_header():
    rows = [["Node", "3 - Flare drum"], ["Design intent", "Knock out liquid"], ["Deviation", "Cause", "Consequence"]]
    project = imported([*rows, ["More level", "1. Pump stops\n2. Drain blocks", "1. Burning rain"]])
    assert [(n.tag, n.name, n.design_intent) for n in project.all(Node)] == [("N-3", "Flare drum", "Knock out liquid")]
    assert links(project.hazards[0]) == {"Burning rain": ["Pump stops", "Drain blocks"]}


def test_no_limit_blocks_the_file_or_loses_text():
    guards = [f"Guard {number}x" + " y" * 3 for number in range(25)]
    rows = [["Node", "Deviation", "Cause", "Consequence", "Safeguards"], ["V1", "More", "long " * 500, "", ""]]
    rows += [["V1", "More", "Loop fails", f"Harm {number}", ";".join(guards)] for number in range(35)]
    rows += [["V1", "Less", f"Cause {number}", "Fire", ""] for number in range(105)]
    plan = planned(rows := as_xlsx({"HAZOP": rows}))
    assert not plan.is_blocked, said(plan)
    hazards = plan.outcome.project.hazards
    assert [(len(row.causes), len(row.consequences)) for row in hazards] == [(2, 30), (1, 5), (100, 1), (5, 1)]
    assert said(plan).count("The parts are not summed") == 2
    assert ("long " * 500).strip() in hazards[0].notes
    assert all(guard in hazards[1].notes for guard in guards[20:])
    assert planned(rows, plan.outcome.project).changes == []


def test_only_the_picked_rows_go_on_with_their_node_and_cause():
    plan = planned(HAZOP, rows="6, 10")
    project = plan.outcome.project
    assert [links(row) for row in project.hazards] == [
        {"Flange leaks": ["PIC-101 fails"]},
        {"Seal fails": ["Valve shut"]},
    ]
    assert (project.layers, [note.owner for note in project.notes]) == ([], ["Instruments"])
    assert "3 left out" in plan.tally
    assert "The rows to pick from are 5-8, 10." in said(planned(HAZOP, rows="99"))
    with pytest.raises(InvalidInputError, match="“8-5” is not a row or a range"):
        planned(HAZOP, rows="8-5")


def test_the_same_issue_changes_nothing_that_the_team_has_done():
    project = worked_on(lambda hazard: hazard.update(name="Separator bursts"))
    plan = planned(HAZOP, project)
    assert (plan.is_blocked, plan.changes) == (False, [])


def test_a_later_issue_shows_what_changed_and_only_adds():
    rows = issue(
        (5, "Safeguards", "Deluge"),
        (7, "Consequence", "Flange leaks"),
        (8, "Deviation", "No level"),
        (8, "Cause", "Drain open"),
    )
    assert planned(rows, worked_on()).is_blocked
    assert planned(rows, worked_on(), existing="keep").outcome.project.layers[-1].tag == "SG-1"
    plan = planned(rows, worked_on(), existing="update")
    assert {
        "H-1 New: The safeguard “Deluge” for “PIC-101 fails”, not credited",
        "H-1 Only in the project: The safeguard “PSV-101” for “PIC-101 fails”, which is credited",
        "H-1 New: “External fire” leads to “Flange leaks”",
        "H-4 New: The hazard “Separator V-101: No level”",
        "H-2 Only in the project: The hazard “Separator V-101: Less level”",
    } <= set(differences(plan))
    hazard = plan.outcome.project.hazards[0]
    assert links(hazard) == dict.fromkeys(("Vessel ruptures", "Flange leaks"), ["PIC-101 fails", "External fire"])  # noqa: RUF024
    assert rrfs(plan.outcome.project) == {"H-1": 1_100}
    assert plan.outcome.project.notes == []


def test_a_later_issue_replaces_no_frequency_source_or_severity():
    rows = """
        Tag | Cause | Frequency per year | Consequence | Severity
        H-1 | PIC-101 fails | 0.001 | Vessel ruptures | Injury
        """
    plan = planned(rows, worked_on(), kind="hazards", existing="update")
    assert plan.changes == []
    assert differences(plan)[1] == (
        "H-1 Differs: The frequency of “PIC-101 fails” is “0.001” in the file. The project keeps “0.1”."
    )
    assert "The project keeps Fatality as the severity of “Vessel ruptures”" in said(plan)


def test_a_listed_safeguard_takes_no_credit_from_a_consequence_or_from_the_sif():
    def credit_on_the_consequence(hazard):
        hazard["causes"][0]["layers"], hazard["causes"][1]["uncredited"] = [], []
        hazard["consequences"][0]["layers"] = ["PSV-101"]

    project = imported(
        issue((7, "Safeguards", "PSV-101; PZ 1")), worked_on(credit_on_the_consequence), existing="update"
    )
    # (0.1 + 0.01) × 0.01 / 1e-5
    assert rrfs(project) == {"H-1": 110}
    assert "External fire. Safeguard: PZ 1" in project.hazards[0].notes


def test_a_later_issue_may_number_its_deviations_again():
    head = "No. | Deviation | Cause | Consequence\n"
    first = imported(f"{head}1 | No flow | Pump stops | Fire\n2 | More level | Valve open | Spill")
    later = f"{head}1 | No flow | Pump stops | Fire\n2 | Backflow | NRV leaks | Mix"
    later += "\n3 | More level | Valve open | Spill"
    project = imported(later, first, existing="update")
    assert {row.tag: links(row) for row in project.hazards} == {
        "1": {"Fire": ["Pump stops"]},
        "2": {"Spill": ["Valve open"]},
        "2 (2)": {"Mix": ["NRV leaks"]},
    }
    assert planned(later, project).changes == []
