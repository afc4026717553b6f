"""The workbook's sheets and columns, which the writer and the reader share."""

import hashlib
import re
from collections.abc import Iterable
from typing import NamedTuple, get_args, get_origin

from app.model.assessment import Assessment
from app.model.criteria import Severity
from app.model.hazard import Hazard
from app.model.kinds import KEPT_IN, SHAPES
from app.model.mitigation import Branch, Function, Mitigation, Rule, Size, Subsystem
from app.model.parts import Kind, Part
from app.model.portable import STORE_ONLY
from app.model.prevention import Layer
from app.model.quantities import ItemCount, Probability, Quantity, as_typed
from app.model.sif import Sif
from app.model.text import capitalised

MARK = "Silroom workbook, format 1"
TARGETS, LOPA, MATRIX = "Targets", "LOPA", "F matrix"
PROJECT, INPUTS, CRITERIA, ADOPTED = "Project", "Method inputs", "Other criteria", "Adopted targets"
SUBSYSTEM_TARGETS = "Subsystem targets"
HEADER_ROW = 2
"""From 0. A title and a line of guidance stand above it."""
CHECK = "Check"
LOPA_HEADINGS = [
    *("Hazard", "Part", "Line", "Name", "Value", "Kind", "Category", "Severity", "Equipment", "Source", "Rationale"),
    "Range",
]
LOPA_MORE = ["Shared value", "Tests met"]
"""An older workbook lacks these columns."""
LAYER_LINES = {"Layer": "layers", "Not credited": "uncredited"}
OUTLINE_HEADINGS = ["Input", "Value", "Source", "Rationale", "Range"]
CITED = "Document"
"""The last column of those sheets, which a project with no documents leaves out."""
FACTORS = {"Enabler": "enablers", "Modifier": "modifiers"}
CAUSE_NUMBERS: dict[str, tuple[str, type[Quantity]]] = {
    "Count": ("count", ItemCount),
    "Per operation": ("per_operation", Probability),
}
CONSEQUENCE_LISTS = {"Only from": "causes", "Without": "without"}

# Every workbook has a column for these. A field that came later may have none, as in an older workbook.
_FIRST_FIELDS: dict[type[Part], str] = {
    Sif: "tag name notes safe_state sensors logic_solver final_elements trip_point equipment process_safety_time "
    "response_time proof_test_hours mode",
    Hazard: "tag name notes",
    Mitigation: "frequency frequency_from category",
    Layer: "tag name kind pfd acts equipment notes",
    Assessment: "tag hazard sif method name rationale",
    Severity: "name description tolerable_frequency weight",
    Function: "tag name",
    Rule: "severity when",
    Subsystem: "tag name pfd cost_per_decade best",
}

_NEVER_DRAWN = ("process_safety_time", "response_time", "cost_per_decade", "best")

Value = str | int | float | None


class Field(NamedTuple):
    heading: str
    path: tuple[str, ...]
    shape: type[Quantity] | None = None
    is_list: bool = False
    is_required: bool = True


def fields_of(shape: type[Part], *without: str) -> list[Field]:
    """A column for each field, in the model's order, with the sources of its numbers last."""
    fields, grounds = [], []
    for name, about in shape.model_fields.items():
        if name in STORE_ONLY or name in without:
            continue
        words = about.title or name.replace("_", " ")
        heading, kind = capitalised(words), about.annotation
        if isinstance(kind, type) and issubclass(kind, Quantity):
            fields.append(Field(heading + (f" ({kind.unit.strip()})" if kind.unit else ""), (name, "value"), kind))
            grounds += [Field(f"{part.capitalize()} of {words}", (name, part)) for part in ("source", "rationale")]
            grounds += [Field(f"Range of {words}", (name, "range_text"))] * (name not in _NEVER_DRAWN)
            grounds.append(Field(f"{CITED} of {words}", (name, "document")))
        else:
            fields.append(Field(heading, (name,), is_list=get_origin(kind) is list))
    first = _FIRST_FIELDS.get(shape, "tag").split()
    ordered = sorted(fields, key=lambda field: field.path == ("notes",)) + grounds
    return [field._replace(is_required=field.path[0] in first and field.path[-1] != "document") for field in ordered]


class Register(NamedTuple):
    sheet: str
    guidance: str
    fields: list[Field]
    owner: str = ""
    """The heading of a first column that says whose row it is."""

    @property
    def headings(self) -> list[str]:
        return [*filter(None, [self.owner]), *(field.heading for field in self.fields)]

    @property
    def required(self) -> list[str]:
        return [*filter(None, [self.owner]), *(field.heading for field in self.fields if field.is_required)]


SIFS = Register("SIFs", "What each function's designer needs.", fields_of(Sif, "adopted", "accepted"))
HAZARDS = Register(
    "Hazards",
    "The frequency and category here are those of the mitigation model. LOPA's are on its own sheet.",
    fields_of(Hazard, "causes", "consequences", "mitigation")
    + [
        field._replace(path=("mitigation", *field.path))
        for field in fields_of(Mitigation, "subsystems", "functions", "rules", "branches", "sizes")
    ],
)
LAYERS = Register("Layers", "A layer's PFD stands only here, however many causes credit it.", fields_of(Layer))
ASSESSMENTS = Register(
    "Assessments", f"Each method's own inputs are on the sheet {INPUTS}.", fields_of(Assessment, "accepted")
)
SEVERITIES = Register("Severities", "Worst first, within each category.", fields_of(Severity), "Category")
FUNCTIONS = Register("Functions", "The F matrices say what each one needs.", fields_of(Function, "needs"), "Hazard")
RULES = Register("Rules", "In each category of a hazard, the first rule that holds wins.", fields_of(Rule), "Hazard")
SUBSYSTEMS = Register(MATRIX, "An x means that the function needs the subsystem.", fields_of(Subsystem), "Hazard")
NEEDED_BY = "Needed by\n"
WHERE_USED = {
    "branches": Register("Branches", "Chance events that the rules ask about.", fields_of(Branch), "Hazard"),
    "sizes": Register("Sizes", "The shares of a hazard's sizes sum to 1.", fields_of(Size), "Hazard"),
}
"""By field of a mitigation model, the sheets that a workbook has only if some model has such rows."""
NEEDS, NEEDS_HEADINGS = "Further needs", ["Hazard", "Function", "Needs"]
MOST_MATRIX_COLUMNS = 100

LAID_OUT = {Kind.SIF: SIFS, Kind.LAYER: LAYERS, Kind.HAZARD: HAZARDS, Kind.ASSESSMENT: ASSESSMENTS}


def nested_fields(shape: type[Part]) -> list[str]:
    """Those that hold rows of their own, which no single cell can."""
    members = {name: get_args(field.annotation) for name, field in shape.model_fields.items()}
    return [
        name
        for name, inner in members.items()
        if any(isinstance(held, type) and issubclass(held, Part) for held in inner)
    ]


FURTHER = {
    kind: Register(
        kind.plural.replace("_", " ").capitalize(),
        register.guidance,
        fields_of(SHAPES[kind], *nested_fields(SHAPES[kind])),
    )
    for kind, register in KEPT_IN.items()
    if kind not in LAID_OUT and not register.is_minutes
}
"""The sheet of every other kind follows from its type. A workbook has one only if the project has such items."""


def rows_sheet(kind: Kind) -> str:
    """The sheet for the nested fields of a further kind."""
    return f"{kind.capitalize()} rows"


def check(values: Iterable[Value]) -> str:
    """Shows whether a row that cannot be imported, such as a result, has been edited."""
    texts = (as_typed(float(f"{one:.15g}") if isinstance(one, float) else one) for one in values)
    return "c" + hashlib.sha256("\t".join("".join(text.split()) for text in texts).encode()).hexdigest()[:10]


def range_fields(text: str) -> dict[str, str | None]:
    """From a quantity's `range_text`. What is not two ends is taken for an error factor, and so checked as one."""
    if len(ends := re.split(r"\s+to\s+", text.strip(), flags=re.IGNORECASE)) == 2:
        return {name: None if end == "?" else end for name, end in zip(("low", "high"), ends, strict=True)}
    return {"error_factor": re.sub(r"(?i)^\s*(error factor|ef)\s*", "", text)} if text else {}
