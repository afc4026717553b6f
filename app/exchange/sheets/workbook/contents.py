"""What each sheet of the workbook holds."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import reduce
from typing import Any, NamedTuple, cast

from app.exchange.sheets.workbook import layout
from app.exchange.sheets.workbook.layout import Register, Value
from app.exchange.sheets.workbook.outline import flattened
from app.exchange.sif_register import target_cells
from app.methods.registry import METHODS
from app.model.assessment import Assessment
from app.model.document import Document
from app.model.figures import at_most
from app.model.hazard import Hazard
from app.model.kinds import SHAPES
from app.model.mitigation import Function
from app.model.parts import Part
from app.model.prevention import Cause, Consequence, Factor
from app.model.project import Project
from app.model.quantities import Quantity
from app.study.sif_status import SifStatus
from app.study.subsystem_targets import SubsystemTarget, subsystem_targets
from app.study.targets import budgets_in_words

_OUTLINE_GUIDANCE = "Named as in the project file. #2 is a list's second row."


class Sheet(NamedTuple):
    name: str
    guidance: str
    headings: list[str]
    rows: list[list[Value]]
    title: str = ""


def sheets_of(project: Project, statuses: Sequence[SifStatus]) -> Iterator[Sheet]:
    sheets = _sheets(project, statuses)
    return sheets if project.all(Document) else map(_without_citations, sheets)


def _without_citations(sheet: Sheet) -> Sheet:
    kept = [at for at, heading in enumerate(sheet.headings) if heading.partition(" of ")[0] != layout.CITED]
    rows = [[row[at] for at in kept] for row in sheet.rows]
    return sheet._replace(headings=[sheet.headings[at] for at in kept], rows=rows)


def _sheets(project: Project, statuses: Sequence[SifStatus]) -> Iterator[Sheet]:
    hazards, criteria, outline = project.hazards, project.criteria, [*layout.OUTLINE_HEADINGS, layout.CITED]
    yield Sheet(
        layout.PROJECT,
        "You may edit this workbook and import it again. Keep its sheets and headings. A year is 8,760 hours.",
        outline,
        # A logo is too long for a cell.
        list(flattened(project.details.model_copy(update={"logo": ""}))),
        layout.MARK,
    )
    yield _checked(
        layout.TARGETS,
        "Results as exported. They do not follow edits here: Silroom works them out again on import.",
        ["SIF", "Name", "From", "Hazard", "SIL", "Requirement", "Risk reduction", "Demand mode", "Summary"],
        (row for status in statuses for row in _targets(status)),
    )
    if budgets := subsystem_targets(project, statuses):
        yield _checked(
            layout.SUBSYSTEM_TARGETS,
            "The strictest budget of each subsystem, as exported. They do not follow edits here.",
            ["Subsystem", "Name", "PFD at most", "Vote", "One channel at most", "Set by", "In", "Status", "Remarks"],
            map(_subsystem_target, budgets),
        )
    yield _register(layout.SIFS, project.sifs)
    yield _register(layout.HAZARDS, hazards)
    yield Sheet(
        layout.LOPA,
        f"A cause's value is its frequency a year. A layer's PFD is on the sheet {layout.LAYERS.sheet}.",
        [*layout.LOPA_HEADINGS, *layout.LOPA_MORE, layout.CITED],
        [row for hazard in hazards for row in _lopa(hazard)],
    )
    yield _register(layout.LAYERS, project.layers)
    for number, hazard in enumerate((one for one in hazards if one.mitigation.subsystems), 1):
        yield _matrix(hazard, number)
    yield _owned(layout.FUNCTIONS, [(one.tag, one.mitigation.functions) for one in hazards])
    yield _owned(layout.RULES, [(one.tag, one.mitigation.rules) for one in hazards])
    if needs := [row for hazard in hazards for row in _further_needs(hazard)]:
        guidance = "For a function with no column in its F matrix: it needs other functions, or the model is large."
        yield Sheet(layout.NEEDS, guidance, layout.NEEDS_HEADINGS, needs)
    for name, register in layout.WHERE_USED.items():
        if any(getattr(hazard.mitigation, name) for hazard in hazards):
            yield _owned(register, [(hazard.tag, getattr(hazard.mitigation, name)) for hazard in hazards])
    yield _register(layout.ASSESSMENTS, project.assessments)
    inputs = [
        [one.tag, *row]
        for one in project.assessments
        for row in flattened(one)
        if str(row[0]).split(" › ")[0] not in Assessment.model_fields
    ]
    yield Sheet(layout.INPUTS, _OUTLINE_GUIDANCE, ["Assessment", *outline], inputs)
    yield from _further(project)
    yield _owned(layout.SEVERITIES, [(one.name, one.severities or [None]) for one in criteria.categories])
    others = list(flattened(criteria.model_copy(update={"categories": []})))
    yield Sheet(
        layout.CRITERIA, "The basis of the limits, totals, graphs, matrices, library and thresholds.", outline, others
    )
    yield _checked(
        layout.ADOPTED,
        "As the team adopted them. They can be changed only in Silroom.",
        ["SIF", *outline[:2]],
        ([sif.tag, *row[:2]] for sif in project.sifs if sif.adopted for row in _as_text(flattened(sif.adopted))),
    )


def _further(project: Project) -> Iterator[Sheet]:
    for kind, register in layout.FURTHER.items():
        if items := project.all(SHAPES[kind]):
            yield _register(register, items)
        nested = layout.nested_fields(SHAPES[kind])
        rows = [
            [item.label, *row] for item in items for name in nested for row in flattened(getattr(item, name), (name,))
        ]
        if rows:
            headings = [kind.capitalize(), *layout.OUTLINE_HEADINGS, layout.CITED]
            yield Sheet(layout.rows_sheet(kind), _OUTLINE_GUIDANCE, headings, rows)


def _as_text(rows: Iterable[list[Value]]) -> Iterator[list[Value]]:
    return ([str(value) for value in row] for row in rows)


def _checked(name: str, guidance: str, headings: list[str], rows: Iterable[list[Value]]) -> Sheet:
    return Sheet(name, guidance, [*headings, layout.CHECK], [[*row, layout.check(row)] for row in rows])


def _targets(status: SifStatus) -> Iterator[list[Value]]:
    sif, origin = status.sif, "Adopted" if status.adopted else "Proposed" if status.proposed else "No SIL given"
    yield [
        sif.tag,
        sif.name,
        origin,
        "",
        *target_cells(status.target),
        " ".join([*status.grounds, *budgets_in_words(status.budgets), *status.cautions]),
    ]
    for one in status.assessed:
        summary = one.target.summary if one.target else ""
        yield [sif.tag, "", f"{one.tag}, {METHODS[one.method].title}", one.hazard, *target_cells(one.target), summary]


def _subsystem_target(row: SubsystemTarget) -> list[Value]:
    pfd, channel = (None if value is None else float(at_most(value)) for value in (row.pfd, row.channel_pfd))
    return [
        *(row.tag, row.name, pfd, row.vote, channel),
        *(", ".join(row.sifs), ", ".join(row.hazards), "Adopted" if row.is_adopted else "Proposed"),
        " ".join(row.remarks),
    ]


def _cells(register: Register, part: Part | None) -> list[Value]:
    values: list[object] = [reduce(getattr, field.path, part) if part else "" for field in register.fields]
    return list(map(_cell, values))


def _cell(value: Any) -> Value:
    if isinstance(value, bool):
        return "yes" if value else ""
    return ", ".join(value) if isinstance(value, list) else cast(Value, value)


def _register(register: Register, parts: Iterable[Part]) -> Sheet:
    return Sheet(register.sheet, register.guidance, register.headings, [_cells(register, part) for part in parts])


def _owned(register: Register, owners: Iterable[tuple[str, Sequence[Part | None]]]) -> Sheet:
    rows = [[owner, *_cells(register, part)] for owner, parts in owners for part in parts]
    return Sheet(register.sheet, register.guidance, register.headings, rows)


def _matrix_columns(hazard: Hazard) -> list[Function]:
    functions, within = hazard.mitigation.functions, hazard.mitigation.functions_within
    return [row for row in functions if row.tag not in within] if len(functions) <= layout.MOST_MATRIX_COLUMNS else []


def _further_needs(hazard: Hazard) -> Iterator[list[Value]]:
    in_matrix = {function.tag for function in _matrix_columns(hazard)}
    for function in (row for row in hazard.mitigation.functions if row.tag not in in_matrix):
        for tag in function.needs:
            yield [hazard.tag, function.tag, tag]


def _matrix(hazard: Hazard, number: int) -> Sheet:
    functions, subsystems = _matrix_columns(hazard), hazard.mitigation.subsystems
    _, guidance, headings, rows, _ = _owned(layout.SUBSYSTEMS, [(hazard.tag, subsystems)])
    after = headings.index("PFD") + 1
    headings[after:after] = [layout.NEEDED_BY + function.tag for function in functions]
    for row, subsystem in zip(rows, subsystems, strict=True):
        row[after:after] = ["x" if subsystem.tag in function.needs else "" for function in functions]
    return Sheet(f"{layout.MATRIX} {number}", guidance, headings, rows, f"F matrix of {hazard.tag} {hazard.name}")


def _lopa(hazard: Hazard) -> Iterator[list[Value]]:
    parts: list[Sequence[Cause | Consequence]] = [hazard.causes, hazard.consequences]
    for number, part in (pair for rows in parts for pair in enumerate(rows, 1)):
        for line in _lines(part):
            cells = {"Hazard": hazard.tag, "Part": f"{part.noun.capitalize()} {number}", **line}
            yield [cells.get(heading, "") for heading in [*layout.LOPA_HEADINGS, *layout.LOPA_MORE, layout.CITED]]


def _lines(part: Cause | Consequence) -> Iterator[Mapping[str, Value]]:
    def number(one: Quantity, shared: str = "") -> dict[str, Value]:
        if shared:
            return {"Shared value": shared}
        grounds = {"Source": one.source, "Rationale": one.rationale, layout.CITED: one.document}
        return {"Value": one.value, "Range": one.range_text, **grounds}

    def factor(line: str, one: Factor) -> dict[str, Value]:
        return {"Line": line, "Name": one.name, **number(one.probability, one.shared)}

    if isinstance(part, Cause):
        equipment = ", ".join(part.equipment)
        frequency = number(part.frequency, part.shared)
        yield {"Line": "Cause", "Name": part.name, "Kind": part.kind, "Equipment": equipment, **frequency}
        for line, (name, _) in layout.CAUSE_NUMBERS.items():
            if (given := getattr(part, name)) != type(given)():
                yield {"Line": line, **number(given)}
        yield from (factor("Enabler", one) for one in part.enablers)
    else:
        yield {"Line": "Consequence", "Name": part.description, "Category": part.category, "Severity": part.severity}
        for line, name in layout.CONSEQUENCE_LISTS.items():
            yield from ({"Line": line, "Name": named} for named in getattr(part, name))
    for line, name in layout.LAYER_LINES.items():
        for tag in getattr(part, name):
            said = part.judgement(tag)
            yield {"Line": line, "Name": tag, "Rationale": said.reason, "Tests met": ", ".join(said.passed)}
    yield from (factor("Modifier", one) for one in part.modifiers)
