"""Nested functions as plain gates, with what is written twice or nested for no reason taken out."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from app.methods.state_analysis.conditions import functions_in
from app.methods.state_analysis.logic import Logic


class Gate(NamedTuple):
    """It works while `least` of its inputs do. An input is a gate's number, or ~index for a variable."""

    least: int
    inputs: tuple[int, ...]

    @property
    def kind(self) -> str:
        return "all" if self.least == len(self.inputs) else "any" if self.least == 1 else "vote"

    def with_inputs(self, inputs: Iterable[int]) -> "Gate":
        """Of the same kind. Only a vote counts an input twice."""
        if self.kind == "vote":
            return Gate(self.least, tuple(inputs))
        distinct = tuple(dict.fromkeys(inputs))
        return Gate(len(distinct) if self.kind == "all" else 1, distinct)


Gates = dict[int, Gate]
"""By number, each after its inputs."""


@dataclass(frozen=True)
class Circuit:
    gates: Gates
    outputs: dict[int, int]
    """For each node of the logic that a rule names, the gate or variable that it comes to."""

    @classmethod
    def of(cls, logic: Logic) -> "Circuit":
        gates: Gates = {}
        numbers: dict[Gate, int] = {}

        def add(gate: Gate) -> int:
            gate = gate.with_inputs(gate.inputs)
            if len(gate.inputs) == 1:
                return gate.inputs[0]
            number = numbers.setdefault(Gate(gate.least, tuple(sorted(gate.inputs))), len(numbers))
            gates.setdefault(number, gate)
            return number

        made: dict[int, int] = {}
        for index in logic.used:
            node = logic.nodes[index]
            inputs = [~variable for variable in sorted(node.needs)]
            children = [made[child] for child in node.children]
            inputs += children if node.least == len(children) else [add(Gate(node.least, tuple(children)))]
            made[index] = add(Gate(len(inputs), tuple(inputs)))
        outputs = {index: made[index] for clause in logic.clauses for index in functions_in(clause.condition)}
        return cls(coalesced(gates, outputs.values()), outputs)


def coalesced(gates: Gates, outputs: Iterable[int]) -> Gates:
    """A gate that only one other uses becomes part of it, where both need all or both need any."""
    uses = Counter([*outputs, *(part for gate in gates.values() for part in gate.inputs)])
    kinds = {number: gate.kind for number, gate in gates.items()}
    absorbed = {
        part
        for number, gate in gates.items()
        for part in gate.inputs
        if uses[part] == 1 and kinds.get(part) == kinds[number] != "vote"
    }
    found: Gates = {}
    for number, gate in gates.items():
        if number not in absorbed:
            inputs, waiting = [], list(reversed(gate.inputs))
            while waiting:
                if (part := waiting.pop()) in absorbed:
                    waiting += reversed(gates[part].inputs)
                else:
                    inputs.append(part)
            found[number] = gate.with_inputs(inputs)
    return found


def parents_of(gates: Mapping[int, Gate]) -> dict[int, list[int]]:
    parents: dict[int, list[int]] = {}
    for number, gate in gates.items():
        for part in gate.inputs:
            parents.setdefault(part, []).append(number)
    return parents
