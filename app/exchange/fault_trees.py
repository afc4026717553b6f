"""Reads fault trees in the Open-PSA Model Exchange Format. What it cannot read, it refuses by name."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter

from app.exchange.xml_files import Element, read_xml
from app.model.problems import InvalidInputError, Problem, invalid
from app.model.text import counted, printable_label

_MOST_PROBLEMS = 20
_CONNECTIVES = ("and", "or", "atleast")
_REFERENCES = ("event", "gate", "basic-event")
_NOUNS = {"gate": "gate", "basic-event": "basic event", "parameter": "parameter", "event": "event"}
_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_READS_GATES = "It reads the gates and, or and atleast, over gates and basic events."
_READS_NUMBERS = "It reads a constant probability: a float, or a parameter that is one."
_READS_DEFINITIONS = "It reads fault trees with gates, basic events and constant parameters."


@dataclass(eq=False)
class BasicEvent:
    name: str
    label: str
    probability: float | None = None


@dataclass(eq=False)
class Gate:
    """It occurs when `least` of its arguments do."""

    name: str
    label: str
    least: int = 1
    arguments: list["Gate | BasicEvent"] = field(default_factory=list)


@dataclass(frozen=True)
class FaultTree:
    name: str
    label: str
    gates: list[Gate]
    """Those that the file names, and then one for each formula inside another."""
    events: list[BasicEvent]
    has_attributes: bool

    @property
    def tops(self) -> list[Gate]:
        below = {argument for gate in self.gates for argument in gate.arguments}
        return [gate for gate in self.gates if gate not in below]


def read_fault_tree(content: bytes) -> FaultTree:
    root = read_xml(content)
    if root.tag != "opsa-mef":
        raise invalid(
            f"This is not an Open-PSA file: it starts with <{printable_label(root.tag)}>, not <opsa-mef>. "
            "If it is a spreadsheet, save it as xlsx."
        )
    return _Reader(root).tree()


class _Reader:
    def __init__(self, root: Element) -> None:
        self.root, self.has_attributes = root, False
        self.problems: dict[str, list[tuple[int, str]]] = {}
        """By cause, each line and definition where it was met."""
        self.defined: dict[str, dict[str, Element]] = {"gate": {}, "basic-event": {}, "parameter": {}}
        self.unread: set[str] = set()
        """Names whose definitions are refused already."""
        self.trees = [child for child in root.children if child.tag == "define-fault-tree"]
        self.tree_names = set(map(_name, self.trees))
        self._collect(root)
        self.gates = {name: Gate(name, _label(element)) for name, element in self.defined["gate"].items()}
        self.events = {name: BasicEvent(name, _label(found)) for name, found in self.defined["basic-event"].items()}
        self.nested: list[Gate] = []
        self.values: dict[Element, float | None] = {}

    def tree(self) -> FaultTree:
        for element in self.defined["parameter"].values():
            self._value(element)
        for name, element in self.defined["basic-event"].items():
            self.events[name].probability = self._probability(element)
        for name, element in self.defined["gate"].items():
            if len(formulas := self._content(element)) == 1:
                self._fill(self.gates[name], formulas[0], element)
            else:
                self._refuse("A gate must hold exactly one formula.", element, element)
        if self.problems:
            raise InvalidInputError(*self._listed_problems())
        if not self.gates:
            raise invalid("The file defines no gate, so it has no top event.")
        gates, first = [*self.gates.values(), *self.nested], (self.trees or [self.root])[0]
        _require_no_cycle(gates)
        label = _label(first) or _label(self.root)
        return FaultTree(_name(first), label, gates, list(self.events.values()), self.has_attributes)

    def _refuse(self, cause: str, element: Element, owner: Element) -> None:
        noun = owner.tag.removeprefix("define-").replace("-", " ")
        where = f"{noun} {printable_label(_name(owner))}" if _name(owner) else ""
        self.problems.setdefault(cause, []).append((element.line, where))

    def _refuse_element(self, element: Element, owner: Element, instead: str) -> None:
        self._refuse(f"Silroom does not read <{printable_label(element.tag)}>. {instead}", element, owner)

    def _listed_problems(self) -> Iterator[Problem]:
        by_line = sorted((sorted(places), cause) for cause, places in self.problems.items())
        for ((line, where), *others), cause in by_line[:_MOST_PROBLEMS]:
            also = f" The same goes for {counted(len(others), 'other place')}." if others else ""
            yield Problem(tuple(filter(None, (f"line {line}", where))), cause + also)
        if len(self.problems) > _MOST_PROBLEMS:
            yield Problem((), f"There are {len(self.problems) - _MOST_PROBLEMS:,} more problems.")

    def _content(self, element: Element) -> list[Element]:
        """Its children, without those that only describe it."""
        self.has_attributes |= any(child.tag == "attributes" for child in element.children)
        if element.text:
            self._refuse("There is text here outside a <label>.", element, element)
        return [child for child in element.children if child.tag not in ("label", "attributes")]

    def _collect(self, container: Element) -> None:
        for element in self._content(container):
            kind, name = element.tag.removeprefix("define-"), _name(element)
            if element.tag in ("define-fault-tree", "model-data"):
                self._collect(element)
            elif kind not in self.defined or kind == element.tag:
                self._refuse_element(element, element, _READS_DEFINITIONS)
                self.unread.update(map(_name, _all_within(element)))
            elif not name:
                self._refuse(f"This <{element.tag}> has no name.", element, element)
            elif (first := self.defined[kind].setdefault(name, element)) is not element:
                self._refuse(f"This is defined on line {first.line} too. Rename or remove one.", element, element)

    def _find(self, reference: Element, owner: Element) -> tuple[str, str] | None:
        """The kind and the name of what it refers to."""
        kind, name = reference.tag, _name(reference)
        kind = reference.attributes.get("type", kind) if kind == "event" else kind
        if kind not in _NOUNS or (kind == "parameter") != (reference.tag == "parameter"):
            self._refuse(f"Silroom does not read a {printable_label(kind)}. {_READS_GATES}", reference, owner)
            return None
        if reference.children:
            self._refuse(f"A reference to a {_NOUNS[kind]} cannot hold other elements.", reference, owner)
        tree, _, local = name.partition(".")
        kinds = ("gate", "basic-event") if kind == "event" else (kind,)
        for spelt in [name, local] if tree in self.tree_names else [name]:
            found = [(each, spelt) for each in kinds if spelt in self.defined[each]]
            if len(found) > 1:
                cause = f"{printable_label(name)} is both a gate and a basic event. Use <gate> or <basic-event> here."
                self._refuse(cause, reference, owner)
            if found:
                return found[0]
        if not name:
            self._refuse(f"This <{reference.tag}> has no name.", reference, owner)
        elif name not in self.unread:
            self._refuse(f"The {_NOUNS[kind]} {printable_label(name)} is not defined in this file.", reference, owner)
        return None

    def _fill(self, gate: Gate, formula: Element, owner: Element) -> None:
        operands = formula.children if formula.tag in _CONNECTIVES else [formula]
        found = [self._argument(operand, f"{gate.name}.{at}", owner) for at, operand in enumerate(operands, 1)]
        gate.arguments = list(dict.fromkeys(filter(None, found)))
        gate.least = len(gate.arguments) if formula.tag == "and" else 1
        if formula.text:
            self._refuse("There is text here outside a <label>.", formula, owner)
        if not operands:
            self._refuse(f"This <{formula.tag}> has no arguments.", formula, owner)
        elif formula.tag == "atleast":
            least = formula.attributes.get("min", "").strip()
            gate.least = int(least) if re.fullmatch(r"\+?[0-9]{1,9}", least) else 0
            if not 1 <= gate.least <= len(operands):
                cause = f"The min of this <atleast> must be a whole number from 1 to {len(operands)}."
                self._refuse(cause, formula, owner)
            elif all(found) and len(gate.arguments) < len(found):
                cause = "This <atleast> names one event twice, and tools differ on how that counts. Name each once."
                self._refuse(cause, formula, owner)

    def _argument(self, operand: Element, nested_name: str, owner: Element) -> Gate | BasicEvent | None:
        if operand.tag in _CONNECTIVES:
            self.nested.append(gate := Gate(nested_name, ""))
            self._fill(gate, operand, owner)
            return gate
        if operand.tag not in _REFERENCES:
            self._refuse_element(operand, owner, _READS_GATES)
        elif found := self._find(operand, owner):
            kind, name = found
            return self.gates[name] if kind == "gate" else self.events[name]
        return None

    def _probability(self, event: Element) -> float | None:
        value = self._value(event)
        if value is not None and not 0 <= value <= 1:
            self._refuse(f"A probability lies between 0 and 1, and this is {value:.15g}.", event, event)
        return value

    def _value(self, definition: Element) -> float | None:
        """Of a basic event or a parameter. Parameters may refer to each other, in a chain of any length."""
        chain: dict[Element, None] = {}
        step: Element | float | None = definition
        while isinstance(step, Element):
            if step in chain:
                self._refuse("This parameter is defined by itself.", step, step)
                step = None
            elif step in self.values:
                step = self.values[step]
            else:
                chain[step] = None
                step = self._expression(step)
        self.values |= dict.fromkeys(chain, step)
        return step

    def _expression(self, definition: Element) -> Element | float | None:
        """Its number, or the parameter that it refers to."""
        expressions = self._content(definition)
        if not expressions and definition.tag == "define-basic-event":
            return None
        if len(expressions) != 1:
            self._refuse("This must hold exactly one value.", definition, definition)
            return None
        [expression] = expressions
        if expression.tag == "parameter":
            found = self._find(expression, definition)
            parameter = self.defined["parameter"][found[1]] if found else None
            unit = (parameter or expression).attributes.get("unit", "float")
            if unit not in ("float", "int", "demands"):
                cause = f"Its parameter has the unit {printable_label(unit)}, so it is not a probability."
                self._refuse(cause, expression, definition)
            return parameter
        if expression.tag not in ("float", "int"):
            self._refuse_element(expression, definition, _READS_NUMBERS)
            return None
        text = expression.attributes.get("value", "").strip()
        if not (number := _NUMBER.fullmatch(text)) or expression.children:
            cause = f"“{printable_label(text)}” is not a number. Write it like 0.001 or 1e-3."
        elif float(text) == 0 and number[1].strip("0."):
            cause = f"{printable_label(text)} is too small to calculate with."
        else:
            return float(text) + 0.0
        self._refuse(cause, expression, definition)
        return None


def _name(element: Element) -> str:
    return element.attributes.get("name", "").strip()


def _label(element: Element) -> str:
    return " ".join(child.text for child in element.children if child.tag == "label")


def _all_within(element: Element) -> Iterator[Element]:
    waiting = [element]
    while waiting:
        yield (found := waiting.pop())
        waiting += found.children


def _require_no_cycle(gates: list[Gate]) -> None:
    below = {gate: [argument for argument in gate.arguments if isinstance(argument, Gate)] for gate in gates}
    try:
        TopologicalSorter(below).prepare()
    except CycleError as error:
        names = [printable_label(gate.name) for gate in reversed(error.args[1])]
        names[10:-1] = ["…"] if len(names) > 11 else []
        raise invalid(f"A gate cannot depend on itself: {' → '.join(names)}.") from None
