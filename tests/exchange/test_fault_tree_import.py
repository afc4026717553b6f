"""Open-PSA fault trees, with probabilities worked out by hand."""

import pytest

from app.exchange.fault_tree_import import import_fault_tree, import_project
from app.model.problems import InvalidInputError
from tests.support.fault_trees import analysed, event, formula, gate, top_probability, tree

ABC = (event("a", 0.1), event("b", 0.2), event("c", 0.3))
A_OR_B = gate("top", "or", "a", "b")


def parameter(name, value, unit=""):
    return f'<define-parameter name="{name}" {unit}>{value}</define-parameter>'


@pytest.mark.parametrize(
    ("gates", "expected"),
    [
        ([gate("top", "or", "a", "b", "c")], 1 - 0.9 * 0.8 * 0.7),
        ([gate("top", "and", "a", "b", "c")], 0.006),
        ([gate("top", 2, "a", "b", "c")], 0.02 + 0.03 + 0.06 - 2 * 0.006),
        ([gate("top", 1, "a", "b")], 0.28),
        ([gate("top", 2, "a", "b")], 0.02),
        ([gate("top", "and", formula("or", "a", "b"), formula("or", "a", "c"))], 0.1 + 0.9 * 0.06),
        ([gate("top", "and", "a", "a", "b")], 0.02),
        ([gate("top", "and", "g"), '<define-gate name="g"><basic-event name="c"/></define-gate>'], 0.3),
        ([gate("top", 2, "g", "h", "c"), gate("g", "or", "a"), gate("h", "or", "a")], 0.1),
        ([gate("top", "and", '<gate name="T.g"/>', '<event name="c" type="basic-event"/>'), gate("g", 1, "a")], 0.03),
    ],
)
def test_the_first_severity_has_the_probability_of_the_top_event(gates, expected):
    assert top_probability(tree(*gates, *ABC)) == pytest.approx(expected)


def test_labels_model_data_and_parameters_are_read():
    data = event("a", '<label>Pump\n  stops</label><parameter name="p"/>') + event("b", '<int value="1"/>')
    data += parameter("p", '<parameter name="q"/>') + parameter("q", '<float value="2.5E-3"/>')
    case, result = analysed(tree(gate("top", "and", "a", "b"), after=f"<model-data>{data}</model-data>"))
    assert result.frequencies == pytest.approx({"Top event": 0.0025, "No top event": 0.9975})
    assert case.hazard.mitigation.subsystems[0].name == "Pump stops"


def test_several_top_events_take_no_states_from_each_other():
    _, result = analysed(tree(A_OR_B, gate("other", "or", "a", "c"), *ABC))
    tops = {name: found["Top event"] for name, found in result.frequencies_by_category.items()}
    assert tops == pytest.approx({"top": 0.28, "other": 0.37})


@pytest.mark.parametrize("top", ["or", "Otherwise", "at least 2 of", "Top event", "PUMP", "x" * 200, "a &quot;(b)"])
def test_awkward_names_stay_different_events(top):
    names = ["pump", "Pump", "pump~2", "x" * 90 + "1", "x" * 90 + "2", "fails"]
    assert top_probability(tree(gate(top, "and", *names), *map(event, names))) == pytest.approx(1e-6)


def test_a_gate_and_a_basic_event_may_share_a_name_and_the_change_is_told():
    content = tree(gate("a", "and", '<basic-event name="a"/>', "b"), *ABC)
    assert top_probability(content) == pytest.approx(0.02)
    assert "So a is a~2." in import_fault_tree(content, "").project.details.description


def test_a_missing_probability_stays_blank():
    assert analysed(tree(A_OR_B, event("a"), event("b", "")))[1].missing == ["Enter a PFD for b."]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32"])
def test_a_tree_is_known_by_its_content_in_any_unicode(encoding):
    text = '<?xml version="1.0" encoding="UTF-8"?>' + tree(gate("Überdruck", "or", "a"), *ABC).decode()
    assert import_project(text.encode(encoding), "tree.txt").hazards[0].mitigation.functions[0].tag == "Überdruck"


REFUSED = {
    "line 2 › gate top: Silroom does not read <not>": tree(gate("top", "or", formula("not", "a")), *ABC),
    "does not read <xor>": tree(gate("top", "xor", "a", "b"), *ABC),
    "does not read <constant>": tree(gate("top", "or", '<constant value="true"/>')),
    "does not read <house-event>": tree(gate("top", "or", '<house-event name="h"/>')),
    "does not read a house-event": tree(gate("top", "or", '<event name="h" type="house-event"/>')),
    "house event h: Silroom does not read <define-house-event>": tree(A_OR_B, *ABC, '<define-house-event name="h"/>'),
    "basic event a: Silroom does not read <exponential>": tree(A_OR_B, event("a", "<exponential/>"), event("b")),
    "parameter p: Silroom does not read <mul>": tree(A_OR_B, *ABC, parameter("p", "<mul/>")),
    "does not read <define-CCF-group>": tree(A_OR_B, *ABC, '<define-CCF-group name="pumps"/>'),
    "does not read <define-event-tree>": tree(A_OR_B, *ABC, after='<define-event-tree name="fire"/>'),
    "does not read <include>": tree(A_OR_B, *ABC, after='<xi:include href="more.xml"/>'),
    "The event b is not defined": tree(A_OR_B, event("a")),
    "top → g → top": tree(gate("top", "or", "g"), gate("g", "or", "top")),
    "defined on line 3 too": tree(A_OR_B, *ABC, event("a")),
    "both a gate and a basic event": tree(A_OR_B, gate("a", "or", "b"), *ABC),
    "names one event twice": tree(gate("top", 2, "a", "a", "b"), *ABC),
    "from 1 to 2": tree(gate("top", 3, "a", "b"), *ABC),
    "has no arguments": tree(gate("top", "and")),
    "exactly one formula": tree('<define-gate name="top"><event name="a"/><event name="b"/></define-gate>', *ABC),
    "between 0 and 1, and this is 1.5": tree(A_OR_B, event("a", 1.5), event("b")),
    "“0,1” is not a number": tree(A_OR_B, event("a", '<float value="0,1"/>'), event("b")),
    "1e-400 is too small": tree(A_OR_B, event("a", '<float value="1e-400"/>'), event("b")),
    "text here outside a <label>": tree(A_OR_B, event("a", "0.1"), event("b")),
    "defined by itself": tree(A_OR_B, *ABC, parameter("p", '<parameter name="p"/>')),
    "the unit hours-1": tree(
        A_OR_B, event("a", '<parameter name="p"/>'), event("b"), parameter("p", '<float value="0"/>', 'unit="hours-1"')
    ),
    "defines no gate": tree(*ABC),
    "21 top gates": tree(*(gate(f"g{at}", "or", "a") for at in range(21)), *ABC),
    "2,001 basic events": tree(gate("top", "or", "e0"), *(event(f"e{at}") for at in range(2_001))),
    "not an Open-PSA file": b"<html/>",
    "is empty": b"\n",
    "not valid XML": tree(A_OR_B, *ABC)[:-20],
    "cannot read the encoding": b'<?xml version="1.0" encoding="nonsense"?><opsa-mef/>',
    "DOCTYPE": b'<!DOCTYPE opsa-mef [<!ENTITY p "0.1">]>' + tree(A_OR_B, *ABC),
    "nested more than 100 deep": tree(gate("top", "or", "<or>" * 200 + "</or>" * 200)),
    "more than 200,000 elements": tree("<a/>" * 200_000),
}


@pytest.mark.parametrize("words", REFUSED)
def test_what_is_not_read_is_refused_by_name(words):
    with pytest.raises(InvalidInputError) as refusal:
        import_fault_tree(REFUSED[words], "tree.xml")
    assert words in str(refusal.value)
