"""The inputs of each line of the sheet, from its tags to its tolerable frequency."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from app.exchange.sheets.classic_lopa.record import Number, Pointer
from app.methods.lopa.chains import Link
from app.methods.lopa.harm import credit_for
from app.methods.result import as_float
from app.model.prevention import Cause, Consequence, Factor, Layer
from app.model.project import Project
from app.model.shared_value import SharedValue
from app.study.scenarios import Scenario

Cell = str | Number
FREQUENCY, ACTS, LIMIT = "Cause frequency, a year", "The SIF acts here", "Tolerable frequency, a year"
NOT_CREDITED = "Safeguards that are not credited"
WORDING = ("Hazard name", "Consequence", "Cause", NOT_CREDITED)
_SLOTS = {"Enabler": "probability", "Layer": "PFD", "Modifier": "probability"}


class Line(NamedTuple):
    scenario: Scenario
    cells: dict[str, Cell]
    """By heading."""
    factors: dict[str, Fraction | None]
    """The numbers whose product is its frequency without the SIF, by heading."""


def headings_of(lines: Sequence[Line]) -> list[str]:
    """With as many enablers, layers and modifiers as the longest line has. The factors stand side by side."""
    used = {heading for line in lines for heading in line.cells}
    slots = [
        heading
        for kind, measure in _SLOTS.items()
        for number in range(1, len(used) + 1)
        if f"{kind} {number}" in used
        for heading in (f"{kind} {number}", f"{kind} {number} {measure}")
    ]
    scales = [heading for heading in ("Number of like items", "Probability per operation") if heading in used]
    lead = ["Line", "SIF", "Hazard", "Hazard name", "Consequence", "Category", "Severity", "Cause", FREQUENCY]
    return [*lead, *scales, *slots, NOT_CREDITED, ACTS, LIMIT]


class LineMaker:
    def __init__(self, project: Project) -> None:
        self._hazards = {row.tag: at for at, row in enumerate(project.hazards)}
        self._layers = {row.tag: at for at, row in enumerate(project.layers)}
        self._values = {row.tag: at for at, row in enumerate(project.all(SharedValue))}
        self._limits: dict[tuple[str, str], Pointer] = {
            (category.name, row.name): ("criteria", "categories", outer, "severities", inner, "tolerable_frequency")
            for outer, category in enumerate(project.criteria.categories)
            for inner, row in enumerate(category.severities)
        }

    def line(self, number: int, scenario: Scenario) -> Line:
        case, path = scenario.case, scenario.path
        unused = [f"{_named(layer)} ({why})" if why else _named(layer) for layer, why in scenario.not_credited]
        cells: dict[str, Cell] = {
            "Line": str(number),
            "SIF": case.sif.tag,
            "Hazard": case.hazard.tag,
            "Hazard name": case.hazard.name,
            "Consequence": path.consequence.description,
            "Category": path.consequence.category,
            "Severity": path.consequence.severity,
            "Cause": path.cause.name,
            NOT_CREDITED: "; ".join(unused)[:30_000],
            ACTS: "Yes" if path.is_guarded else "No",
        }
        if pointer := self._limits.get(path.outcome):
            label = f"the tolerable frequency of {': '.join(path.outcome)}"
            cells[LIMIT] = Number(pointer=pointer, label=label, value=scenario.limit)
        line = Line(scenario, cells, {})
        self._add_cause(line)
        self._add_links(line)
        return line

    def _add_cause(self, line: Line) -> None:
        hazard, cause = line.scenario.case.hazard, line.scenario.path.cause
        row, whose = self._row(line.scenario, cause), f"{hazard.cause_label(cause)} of {hazard.tag}"
        _add(line, FREQUENCY, self._own(cause, row, "frequency"), f"the frequency of {whose}", cause.frequency.exact)
        for heading, field in (("Number of like items", "count"), ("Probability per operation", "per_operation")):
            if (exact := getattr(cause, field).exact) is not None:
                _add(line, heading, (*row, field), f"the {heading.lower()} of {whose}", exact)

    def _add_links(self, line: Line) -> None:
        scenario, counts = line.scenario, dict.fromkeys(_SLOTS, 0)
        sifs = {link.part.id: sif for sif, link in scenario.path.sifs.items()}
        for link in (*scenario.path.links, *scenario.path.sifs.values()):
            part, exact = link.part, link.probability.exact
            kind = "Layer" if isinstance(part, Layer) else "Enabler" if link.role == "enablers" else "Modifier"
            counts[kind] += 1
            slot = f"{kind} {counts[kind]}"
            pointer: Pointer
            if not isinstance(part, Layer):
                name, pointer = link.label, self._factor(scenario, link)
            elif part.id in sifs and exact is None:
                name, pointer = f"{part.tag}, at the study's target for {sifs[part.id]}", ()
                exact = credit_for(scenario.case, scenario.path, sifs[part.id])
            else:
                name, pointer = _named(part), ("layers", self._layers[part.tag], "pfd")
            line.cells[slot] = name
            _add(line, f"{slot} {_SLOTS[kind]}", pointer, f"the {_SLOTS[kind]} of {link.label}", exact)

    def _row(self, scenario: Scenario, row: Cause | Consequence) -> Pointer:
        """Empty for the SIF's own failure, which is the cause in continuous mode."""
        field = "causes" if isinstance(row, Cause) else "consequences"
        ids = [other.id for other in getattr(scenario.case.hazard, field)]
        return ("hazards", self._hazards[scenario.case.hazard.tag], field, ids.index(row.id)) if row.id in ids else ()

    def _factor(self, scenario: Scenario, link: Link) -> Pointer:
        return next(
            self._own(factor, (*self._row(scenario, row), link.role, at), "probability")
            for row in (scenario.path.cause, scenario.path.consequence)
            for at, factor in enumerate(getattr(row, link.role, ()))
            if factor.id == link.part.id
        )

    def _own(self, row: Cause | Factor, place: Pointer, field: str) -> Pointer:
        if row.shared:
            return SharedValue.item_kind.plural, self._values[row.shared], field
        return (*place, field) if place else ()


def _add(line: Line, heading: str, pointer: Pointer, label: str, exact: Fraction | None) -> None:
    line.cells[heading] = Number(pointer=pointer, label=label, value=None if exact is None else as_float(exact))
    line.factors[heading] = exact


def _named(layer: Layer) -> str:
    return f"{layer.tag} {layer.name}".strip()
