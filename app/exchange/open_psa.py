"""A mitigation model in the Open-PSA Model Exchange Format, for checking with a fault tree tool.

A subsystem, a channel or a branch is a basic event, and a severity a top gate.
Its probability times the hazard's frequency is ours.
"""

import re
from itertools import count
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from app.methods.state_analysis.conditions import AtLeast, Condition, EndedIn, Not, Works
from app.methods.state_analysis.gaps import chance_gaps
from app.methods.state_analysis.logic import Logic, read_logic
from app.methods.state_analysis.variables import Variable, variables
from app.model.criteria import Criteria
from app.model.hazard import Hazard
from app.model.mitigation import Mitigation, Subsystem
from app.model.problems import invalid
from app.model.votes import Vote

_Event = tuple[str, str] | bool
"""The element and name that refer to it, or a constant. Tools refuse constants and repeats inside a gate."""


def write_open_psa(hazard: Hazard, criteria: Criteria) -> bytes:
    mitigation = hazard.mitigation
    logic = _complete_logic(hazard, criteria)
    root = Element("opsa-mef")
    tree = _Tree(SubElement(root, "define-fault-tree", name=_name(f"hazard_{hazard.tag}")), mitigation, logic)
    frequency = mitigation.frequency.exact
    rate = f"{float(frequency)!r} a year" if frequency is not None else "the hazard's frequency"
    _label(tree.element, f"{hazard.tag} {hazard.name}. Multiply the probability of each top gate by {rate}.")
    if frequency is not None:
        attributes = SubElement(tree.element, "attributes")
        SubElement(attributes, "attribute", name="frequency-per-year", value=repr(float(frequency)))
    tree.build()
    indent(root)
    return bytes(tostring(root, encoding="utf-8", xml_declaration=True)) + b"\n"


def why_not_exportable(hazard: Hazard, criteria: Criteria) -> str:
    mitigation = hazard.mitigation
    if not mitigation.rules:
        return "It has no consequence logic yet."
    if read_logic(mitigation, criteria)[0] is None:
        return "One of its rules cannot be read, or has no severity."
    return next(chance_gaps(mitigation), "")


def _complete_logic(hazard: Hazard, criteria: Criteria) -> Logic:
    logic, _ = read_logic(hazard.mitigation, criteria)
    if (why := why_not_exportable(hazard, criteria)) or not logic:
        raise invalid(f"{hazard.tag} cannot be exported. {why}")
    return logic


def _name(text: str) -> str:
    name = re.sub("[^A-Za-z0-9_]+", "_", text).strip("_")
    return name if name[:1].isalpha() else f"x{name}"


def _label(parent: Element, text: str) -> None:
    SubElement(parent, "label").text = "".join(
        character for character in " ".join(text.split()) if character.isprintable()
    )


class _Tree:
    def __init__(self, element: Element, mitigation: Mitigation, logic: Logic) -> None:
        self.element, self.mitigation, self.logic = element, mitigation, logic
        self._variables = variables(mitigation)
        self._fails: dict[int, _Event] = {}
        self._names: set[str] = set()
        self._made: dict[object, _Event] = {}
        self._gates: dict[str, tuple[Element, list[str]]] = {}

    def build(self) -> None:
        """In each category, the first rule that holds takes the state."""
        tops = {name: self._unique(name) for name in dict.fromkeys(clause.severity for clause in self.logic.clauses)}
        ended: dict[str, _Event] = {}
        left: dict[str, _Event] = {}
        for index in self.logic.used:
            self._fails[index] = self._node_fails(index)
        for number, clause in enumerate(self.logic.clauses, 1):
            holds = self._condition(clause.condition, ended, f"rule_{number}")
            remaining = left.get(clause.category, True)
            takes = self._at_least(2, [holds, remaining], f"rule_{number}_takes")
            left[clause.category] = self._at_least(2, [remaining, self._not(holds)], f"no_rule_up_to_{number}")
            ended[clause.severity] = self._at_least(1, [ended.get(clause.severity, False), takes], f"up_to_{number}")
        # Tools report only the gates that nothing refers to, and later rules may refer to a severity.
        for severity, name in tops.items():
            self._define(name, "", [self._referable(ended[severity])], severity)
        used, waiting = set(), list(tops.values())
        while waiting:
            if (name := waiting.pop()) not in used:
                used.add(name)
                waiting += self._gates[name][1]
        self.element.extend(element for name, (element, _) in reversed(self._gates.items()) if name in used)

    def _unique(self, text: str) -> str:
        names = (_name(text) + (f"_{number}" if number > 1 else "") for number in count(1))
        name = next(name for name in names if name.lower() not in self._names)
        self._names.add(name.lower())
        return name

    def _define(self, name: str, connective: str, members: list[tuple[str, str]], label: str = "") -> _Event:
        gate = Element("define-gate", name=name)
        if label:
            _label(gate, label)
        formula = SubElement(gate, connective) if connective else gate
        for kind, member in members:
            SubElement(formula, kind, name=member)
        self._gates[name] = (gate, [member for _, member in members])
        return ("gate", name)

    def _leaf(self, kind: str, text: str, label: str, value: Element) -> tuple[str, str]:
        element = Element(f"define-{kind}", name=(name := self._unique(text)))
        _label(element, label)
        element.append(value)
        self._gates[name] = (element, [])
        return (kind, name)

    def _referable(self, event: _Event) -> tuple[str, str]:
        if not isinstance(event, bool):
            return event
        words = "always" if event else "never"
        return self._leaf("basic-event", words, words, Element("float", value=str(int(event))))

    def _variable(self, index: int) -> _Event:
        if ("variable", index) not in self._made:
            variable = self._variables[index]
            self._made["variable", index] = self._voted(variable) or self._basic(
                variable.label, f"{variable.label} {variable.row.name}", variable.chance
            )
        return self._made["variable", index]

    def _basic(self, name: str, label: str, chance: float) -> _Event:
        return self._leaf("basic-event", name, label, Element("float", value=repr(chance)))

    def _voted(self, variable: Variable) -> _Event | None:
        """Its channels and their common cause, so that the other tool checks the vote too."""
        row = variable.row
        if not (variable.kind == "subsystem" and isinstance(row, Subsystem) and row.vote):
            return None
        vote, together = Vote.of(row.vote), row.pfd.known * (row.beta.exact or 0)
        channels = [
            self._basic(f"{row.tag} channel {number}", f"{row.tag} channel {number}", float(row.pfd.known - together))
            for number in range(1, vote.channels + 1)
        ]
        common = (
            [self._basic(f"{row.tag} common cause", f"{row.tag} common cause", float(together))] if together else []
        )
        too_many = self._at_least(vote.channels - vote.needed + 1, channels, f"{row.tag}_vote")
        return self._at_least(1, [too_many, *common], row.tag)

    def _node_fails(self, index: int) -> _Event:
        node, functions = self.logic.nodes[index], self.mitigation.functions
        name = f"{functions[index].tag}_fails" if index < len(functions) else f"part_{index}_fails"
        failures = [self._variable(variable) for variable in sorted(node.needs)]
        if children := [self._fails[child] for child in node.children]:
            failures.append(self._at_least(len(children) - node.least + 1, children, name))
        return self._at_least(1, failures, name)

    def _not(self, event: _Event) -> _Event:
        if isinstance(event, bool):
            return not event
        if event not in self._made:
            opposite = self._made[event] = self._define(self._unique(f"not_{event[1]}"), "not", [event])
            self._made[opposite] = event
        return self._made[event]

    def _at_least(self, needed: int, events: list[_Event], name: str) -> _Event:
        needed -= sum(event is True for event in events)
        members = [event for event in events if not isinstance(event, bool)]
        if needed <= 0 or needed > len(members):
            return needed <= 0
        if needed in (1, len(members)):
            connective, members = "or" if needed == 1 else "and", list(dict.fromkeys(members))
            return members[0] if len(members) == 1 else self._define(self._unique(name), connective, members)
        # Spelt out with and and or: SCRAM's own atleast goes wrong when two members turn out to be one event.
        reached: list[_Event] = [so_many == 0 for so_many in range(needed + 1)]
        for member in members:
            more = [self._at_least(2, [so_far, member], f"{name}_step") for so_far in reached[:-1]]
            reached[1:] = [self._at_least(1, list(pair), name) for pair in zip(reached[1:], more, strict=True)]
        return reached[needed]

    def _condition(self, condition: Condition, ended: dict[str, _Event], name: str) -> _Event:
        match condition:
            case Works(function):
                return self._not(self._fails[function])
            case EndedIn(severity):
                return ended[severity]
            case Not(operand):
                return self._not(self._condition(operand, ended, name))
            case AtLeast(needed, operands):
                return self._at_least(
                    needed, [self._condition(operand, ended, f"{name}_part") for operand in operands], name
                )
